// The question that comes with a change of the unit of time: do the numbers change, or what they mean?

import { button, buttons, el, hint, labelled } from "../dom.js";
import { figure } from "../format.js";
import { draft, problem, redraw, Refusal, timeUnit } from "../plan/model.js";
import { convert, hoursADay, relabel } from "../plan/time-unit.js";
import { action, fields, picker } from "./fields.js";

const UNITS = ["day", "hour", "minute"].map((unit) => [unit, `Working ${unit}s`]);
// Answers so far. They reach the plan together, so that it is never half converted.
const asked = { unit: null, start: "", from: "08:00", to: "16:00" };

function answer(label, name, type) {
  const id = `asked-${name}`;
  const change = ({ target }) => {
    asked[name] = target.value;
    redraw();
  };
  return labelled(label, el("input", { id, type, value: asked[name], change }));
}

const hoursFields = () => [answer("Work begins at", "from", "time"), answer("Work ends at", "to", "time")];
const shifts = () => problem().calendar?.working_hours ?? [{ from: asked.from, to: asked.to }];
const unitPicker = (choices, value) =>
  picker("time-unit", "Durations are in", choices, value, (unit) =>
    Object.assign(asked, { unit, source: JSON.stringify(draft.source) }),
  );

const settle = (change) => () => {
  const remark = change(asked.unit);
  asked.unit = null;
  return remark;
};

export function firstCalendar() {
  const begin = settle((unit) => {
    if (!asked.start || !unit) throw new Refusal("Give the start date, and say what the durations are in.");
    problem().calendar = { start_date: asked.start };
    relabel(unit, shifts());
    return `Every duration and plain time now counts working ${unit}s. The numbers are unchanged.`;
  });
  return [
    hint("With a calendar, the plan has dates, and can have closures, shifts and weather."),
    fields(
      answer("Start date", "start", "date"),
      unitPicker([["", "Choose"], ...UNITS], asked.unit ?? ""),
      asked.unit && asked.unit !== "day" && hoursFields(),
    ),
    buttons(action("Use this calendar", begin)),
  ];
}

export const timeUnitChoice = () => unitPicker(UNITS, isAskingForTimeUnit() ? asked.unit : timeUnit());

export const isAskingForTimeUnit = () =>
  Boolean(
    problem().calendar &&
    asked.unit &&
    asked.unit !== timeUnit() &&
    asked.source === JSON.stringify(draft.source),
  );

export function timeUnitQuestion() {
  if (!isAskingForTimeUnit()) return null;
  const [old, unit] = [timeUnit(), asked.unit];
  const daily = [old, unit].includes("day");
  const hours = daily ? hoursADay(shifts()) : 1;
  const cancel = () => {
    asked.unit = null;
    redraw();
  };
  return el(
    "div.warning",
    { role: "group", "aria-label": "Change of the unit of time" },
    `The plan is still in ${old}s. What should become of its numbers? `,
    unit === "day" && "Shifts and times of day will no longer count. ",
    !hours && "They cannot be converted unless every working day has the same hours.",
    old === "day" && fields(hoursFields()),
    buttons(
      hours &&
        action(
          `Convert them${daily ? `, at ${figure(hours)} hours a day` : ""}`,
          settle(() => convert(unit, shifts(), hours)),
        ),
      action(
        `Keep them: they are ${unit}s already`,
        settle(() => relabel(unit, shifts())),
      ),
      button(`Stay with ${old}s`, cancel),
    ),
  );
}
