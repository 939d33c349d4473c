// Changing the unit of time, in which every duration and plain time of the plan is counted.

import { FIELDS, MODEL_PARAMETERS } from "../description.js";
import { isUnread, unreadIn } from "./bindings.js";
import { fieldsIn } from "./described.js";
import { plan, problem, Refusal, timeUnit } from "./model.js";
import { neat } from "./numbers.js";

const minutesOf = (clock) => 60 * clock.split(":")[0] + Number(clock.split(":")[1]);

/** Undefined unless every working day is equally long, and so a day has one length in hours. */
export function hoursADay(shifts) {
  if (shifts.some(({ days, from, to }) => days?.length || isUnread(days) || !from || !to)) return undefined;
  const minutes = shifts.reduce(
    (sum, { from, to }) => sum + ((minutesOf(to) - minutesOf(from) + 1440) % 1440 || 1440),
    0,
  );
  return minutes / 60 || undefined;
}

/** Count in `unit` from now on, leaving the numbers as they are. */
export function relabel(unit, shifts) {
  const { calendar, stages } = problem();
  if (unit !== "day") return void Object.assign(calendar, { time_unit: unit, working_hours: shifts });
  for (const name of ["time_unit", "working_hours", "time_zone"]) delete calendar[name];
  for (const stage of stages) delete stage.calendar?.working_hours;
}

/** Count in `unit` from now on, with the numbers converted so that they mean the same. */
export function convert(unit, shifts, hours) {
  if (unreadIn(problem()).length)
    throw new Refusal("First mend the marked cells and fields, which cannot be converted.");
  const old = timeUnit();
  const ratio = (day) => {
    const length = { minute: 1 / 60, hour: 1, day };
    return length[old] / length[unit];
  };
  const factor = ratio(hours);
  const scaled = (value, by) =>
    Array.isArray(value) ? value.map((each) => scaled(each, by)) : neat(value * by);
  const { penalties } = problem();
  const perWorkingTime = (penalties?.per ?? FIELDS.Penalties.per.default) === "working_time";
  if (perWorkingTime && penalties?.part === "whole")
    throw new Refusal(
      `Penalties are charged for each working ${old} begun, which cannot be said in ${unit}s. Change the penalty terms first.`,
    );
  const factors = { duration: factor, moment: factor, per_duration: 1 / factor };
  if (perWorkingTime) factors.money_per_period = 1 / factor;
  const { uncertainty } = plan();
  for (const { owner, key, field } of fieldsIn([plan()], Object.keys(factors))) {
    // A default other than 0 would mean something else in the new unit, so it is converted like a given value.
    const value = owner[key] ?? (field.default || null);
    if (value === null || !factors[field.dimension]) continue;
    if (owner === uncertainty && !MODEL_PARAMETERS[uncertainty.model]?.includes(key)) continue;
    const elapses = key === "lag_after" && owner.lag_counts === "elapsed";
    owner[key] = scaled(value, elapses ? ratio(24) : factors[field.dimension]);
  }
  // Sizes in days and in hours have no fixed ratio, so they are converted with the plan's own.
  if (uncertainty?.groups && (uncertainty.time_unit ?? old) === old) {
    for (const group of uncertainty.groups) group.planned &&= scaled(group.planned, factor);
    uncertainty.time_unit &&= unit;
  }
  relabel(unit, shifts);
  return `Durations, waits${perWorkingTime ? ", changeovers and penalties" : " and changeovers"} were converted from ${old}s to ${unit}s.`;
}
