// The terms on which lateness is charged.

import { hint } from "../dom.js";
import { bind, TEXT } from "../plan/bindings.js";
import { problem } from "../plan/model.js";
import { PENALTY_PARTS, penaltyPeriod, workingUnit } from "../plan/words.js";
import { choice, field, fields, needsCalendar } from "./fields.js";

const TERMS = "/problem/penalties";
const ELAPSED = [
  ["hour", "elapsed hour"],
  ["day", "calendar day"],
  ["week", "calendar week"],
];

export const penaltiesForm = {
  id: "penalties",
  title: "Penalty terms",
  owns: /^\/problem\/penalties/,
  state: () => `${problem().penalties?.currency ?? "Charged"} per ${penaltyPeriod(problem())}`,
  draw: () => [
    hint("These say what the grid's Penalty column means. Its numbers stay as they are."),
    fields(
      field(
        "The penalty is per",
        choice(`${TERMS}/per`, [
          ["working_time", workingUnit(problem())],
          ...(problem().calendar ? ELAPSED : []),
        ]),
      ),
      field("A period begun counts", choice(`${TERMS}/part`, PENALTY_PARTS)),
      field("Currency", bind(`${TERMS}/currency`, TEXT), { note: "Such as GBP. Nothing is converted." }),
    ),
    needsCalendar("Penalties per calendar day or week need"),
  ],
};
