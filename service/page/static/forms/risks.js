// Shared causes of delay: risks that may strike, and the weather of each month.

import { FIELDS } from "../description.js";
import { el, hint } from "../dom.js";
import { figure, MONTHS } from "../format.js";
import { AMOUNT, bind, FACTOR, SHARE, TEXT } from "../plan/bindings.js";
import { plan, problem } from "../plan/model.js";
import { freeName } from "../plan/names.js";
import { choice, entries, field, fields, namesOrNone, needsCalendar, stageChoices, ticks } from "./fields.js";

const DRAWS = [
  ["project", "Once for the project"],
  ["unit", "For each unit apart"],
  ["stage", "For each stage apart"],
];
const NAMES = {
  show: (ids) => ids.join("; "),
  read(text) {
    const isUnit = (name) => problem().units.some(({ id }) => id === name);
    return text
      .split(/\s*;\s*/)
      .filter(Boolean)
      .flatMap((part) => (isUnit(part) ? [part] : part.split(/\s*,\s*/)));
  },
};

export const risksForm = {
  id: "risks",
  title: "Risks",
  owns: /^\/risks/,
  state: () => namesOrNone(plan().risks),
  draw: () => [
    hint("An event that may slow down much work at once, such as a late supplier."),
    entries(
      "/risks",
      "risk",
      (list) => ({ id: freeName(list, "Risk") }),
      (path, { low, high }) => [
        fields(
          field("Name", bind(`${path}/id`, TEXT)),
          field("Chance", bind(`${path}/probability`, SHARE), { placeholder: "Such as 20%" }),
          field("Work then takes at least (× planned)", bind(`${path}/low`, FACTOR), {
            placeholder: "Such as 1.2",
          }),
          field("And at most (× planned)", bind(`${path}/high`, FACTOR), { placeholder: "Such as 1.5" }),
          field("It is decided", choice(`${path}/per`, DRAWS)),
          field("Units affected", bind(`${path}/units`, NAMES), {
            wide: true,
            placeholder: "All",
            note: "Names, with semicolons between them.",
          }),
          ticks("Stages affected", `${path}/stages`, stageChoices()),
        ),
        low <= high &&
          hint(
            `If it strikes, work planned at 10 takes between ${figure(10 * low)} and ${figure(10 * high)}.`,
          ),
      ],
    ),
  ],
};

export const weatherForm = {
  id: "weather",
  title: "Weather",
  owns: /^\/weather/,
  state: () => namesOrNone(plan().weather),
  draw: () => [
    needsCalendar("Weather needs") ||
      hint(
        "For each month, the average number of calendar days, weekends included, on which this work cannot go on. Planned dates leave weather out; chances and costs include it.",
      ),
    (problem().calendar || plan().weather) &&
      entries(
        "/weather",
        "weather",
        (list) => ({ id: freeName(list, "Weather"), lost_days: MONTHS.map(() => 0) }),
        (path) => [
          fields(
            field("Name", bind(`${path}/id`, TEXT)),
            field("Chance that a day repeats the one before", bind(`${path}/persistence`, SHARE), {
              wide: true,
              placeholder: SHARE.show(FIELDS.Weather.persistence.default),
            }),
            ticks("Stages that it stops", `${path}/stages`, stageChoices()),
          ),
          el(
            "fieldset.field",
            {},
            el("legend", {}, "Days lost"),
            el(
              "div.months",
              {},
              MONTHS.map((month, at) => field(month, bind(`${path}/lost_days/${at}`, AMOUNT))),
            ),
          ),
        ],
      ),
  ],
};
