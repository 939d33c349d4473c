// The columns of the grid. Each gives the binding of its cell in a row.

import { FIELDS } from "../description.js";
import { currencySign } from "../format.js";
import { AMOUNT, bind, bindMoment, momentOf, MONEY, NUMBER, TEXT } from "../plan/bindings.js";
import { problem, same } from "../plan/model.js";
import { moveUnit, renameUnit } from "../plan/units.js";
import { penaltyPeriod } from "../plan/words.js";

const SPREADS = { optimistic: "shortest", pessimistic: "longest", std_devs: "deviation" };
export const [POSITION, PIN, ID] = [0, 1, 2];

const unitAt = (row) => `/problem/units/${row}`;
const field = (name, kind) => (row) => bind(`${unitAt(row)}/${name}`, kind);

/** Columns that no unit uses are left out, unless `all` are wanted. */
export function columnsOf(all) {
  const { stages, units, penalties } = problem();
  const used = (name) => units.some((unit) => momentOf(unit, name));
  const sign = penalties?.currency ? `${currencySign(penalties.currency)} ` : "";
  const position = (row) => ({
    ...bind(`${unitAt(row)}/position`, NUMBER, (to) => moveUnit(row, to - 1), row + 1),
    shifts: true,
  });
  const spreads = Object.keys(SPREADS).filter((name) => units.some((unit) => unit[name]?.length));
  return [
    { title: "Position", look: "position", at: position },
    { title: "Pin", look: "pin" },
    {
      title: "Unit",
      look: "name",
      at: (row) => bind(`${unitAt(row)}/id`, TEXT, (id) => renameUnit(row, id)),
    },
    ...stages.map(({ id, crews }, stage) => ({
      title: id,
      note: crews > 1 && `${crews} crews`,
      at: (row) => duration(row, stage),
    })),
    { title: "Due", look: "date", at: (row) => bindMoment(unitAt(row), "due") },
    {
      title: "Penalty",
      note: `${sign}per ${penaltyPeriod(problem())}`,
      look: "money",
      placeholder: FIELDS.Unit.weight.default,
      at: field("weight", MONEY),
    },
    (all || units.some((unit) => "penalty_cap" in unit)) && {
      title: "Cap",
      note: sign,
      look: "money",
      at: field("penalty_cap", MONEY),
    },
    (all || used("release")) && {
      title: "Earliest start",
      look: "date",
      at: (row) => bindMoment(unitAt(row), "release", 0),
    },
    (all || used("family")) && { title: "Family", look: "text", at: field("family", TEXT) },
    ...spreads.flatMap((name) =>
      stages.map(({ id }, stage) => ({
        title: `${id}, ${SPREADS[name]}`,
        at: (row) => spread(row, name, stage),
      })),
    ),
  ].filter(Boolean);
}

function duration(row, stage) {
  return bind(`${unitAt(row)}/durations/${stage}`, AMOUNT, (value) => {
    const { durations, optimistic, pessimistic } = problem().units[row];
    const ends = [optimistic, pessimistic].filter((list) => list?.length);
    // Work whose range is a single value is certain, and stays so.
    if (ends.every((list) => same(list[stage], durations[stage])))
      for (const list of ends) list[stage] = value;
    durations[stage] = value;
  });
}

function spread(row, name, stage) {
  return bind(`${unitAt(row)}/${name}/${stage}`, NUMBER, (value) => {
    const unit = problem().units[row];
    const certain = unit.durations.map((planned) => (name === "std_devs" ? 0 : planned));
    if (unit[name]?.length) return void (unit[name][stage] = value ?? certain[stage]);
    if (value === undefined) return;
    unit[name] = certain.with(stage, value);
    return `Unit “${unit.id}” now has spreads of its own. Check those of its other stages, which were set to none.`;
  });
}
