// Changes to price along with the plan, such as one more crew or faster work.

import { FIELDS } from "../description.js";
import { hint } from "../dom.js";
import { bind, FACTOR, MONEY, NUMBER, TEXT } from "../plan/bindings.js";
import { plan, problem } from "../plan/model.js";
import { freeName } from "../plan/names.js";
import { choice, entries, field, fields, namesOrNone, stageChoices } from "./fields.js";

const USUAL_FACTOR = FIELDS.StageChange.duration_factor.default;
const change = () => ({ id: problem().stages[0].id });

export const alternativesForm = {
  id: "options",
  title: "Options to price",
  owns: /^\/alternatives/,
  state: () => namesOrNone(plan().alternatives),
  draw: () => [
    hint("Each option is planned anew beside your plan, and the result sets its saving against its cost."),
    entries(
      "/alternatives",
      "option",
      (list) => ({ id: freeName(list, "Option"), stages: [change()] }),
      (path) => [
        fields(
          field("Name", bind(`${path}/id`, TEXT), { wide: true }),
          field("Cost in all", bind(`${path}/cost`, MONEY), { placeholder: "0" }),
        ),
        entries(
          `${path}/stages`,
          "changed stage",
          change,
          (at) =>
            fields(
              field("Stage", choice(`${at}/id`, stageChoices())),
              field("Crews in all", bind(`${at}/crews`, NUMBER), { placeholder: "As now" }),
              field("Work takes (× planned)", bind(`${at}/duration_factor`, FACTOR), {
                placeholder: USUAL_FACTOR,
              }),
            ),
          1,
        ),
      ],
    ),
  ],
};
