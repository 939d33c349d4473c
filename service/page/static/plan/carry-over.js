// What a new upload keeps of the plan before it. The file gives the units and their figures.

import { FIELDS } from "../description.js";
import { idsOf, listed } from "../format.js";
import { holds, keysOf } from "./described.js";
import { placeOf, put, same, spellingsOf, timeUnit } from "./model.js";
import { narrowScopes, REQUEST_LISTS } from "./names.js";

const needsTimeUnit = (field) => holds(field, ["duration", "per_duration", "moment", "time_of_day"]);
// What a lag counts goes with the lag.
const IN_TIME_UNITS = [...keysOf("Stage", needsTimeUnit), "lag_counts"];
const NOW = spellingsOf("now");
const penaltyHeader = (source) => source?.columns?.find(({ role }) => role === "weight")?.header;

/** The file wins where it says something new. Where it says what it said before, the planner's change stays. */
function merged(edited, before = {}, now = {}) {
  const result = { ...edited };
  for (const key of Object.keys({ ...before, ...now }))
    if (!same(before[key], now[key])) put(`/${key}`, now[key], result);
  return result;
}

/** `fresh` and `earlier` are drafts. Returns the request, and in words what was `kept` and `lost`. */
export function carryOver(fresh, earlier) {
  const { problem: old, name, webhook, ...settings } = structuredClone(earlier.request);
  const request = {
    ...settings,
    ...structuredClone(fresh.request),
    uncertainty: uncertaintyFor(fresh.request, settings),
  };
  const { problem } = request;
  const notes = { kept: [], lost: [] };
  const sameUnit = timeUnit(old) === timeUnit(problem);

  if (old.calendar && problem.calendar) {
    const { time_unit, working_hours, time_zone, start_at, working_days, country, ...days } = old.calendar;
    problem.calendar = {
      ...days,
      ...(sameUnit && start_at?.startsWith(problem.calendar.start_date) && { start_at }),
      ...problem.calendar,
    };
    notes.kept.push("the calendar");
  } else if (old.calendar) notes.lost.push("the calendar");
  carryStages(problem, old, earlier.source?.stated, sameUnit, notes);
  carryTerms(problem, old, fresh.source, earlier.source, sameUnit, notes);
  carryUnits(request, old, sameUnit, notes);

  for (const noun of ["stage", "unit"]) {
    const ids = new Set(idsOf(problem[`${noun}s`]));
    notes.lost.push(...narrowScopes(request, noun, (id) => ids.has(id)));
  }
  notes.kept.push(...REQUEST_LISTS.filter((part) => request[part]));
  notes[same(request.uncertainty, settings.uncertainty) ? "kept" : "lost"].push("the uncertainty");
  return { request, ...notes };
}

/** A table's own spreads are read only by some models. */
function uncertaintyFor({ uncertainty: suggested }, { uncertainty }) {
  const alike = { pert: ["pert", "triangular", "uniform", "fuzzy"], normal: ["normal", "lognormal"] };
  return !suggested || alike[suggested.model]?.includes(uncertainty?.model) ? uncertainty : suggested;
}

function carryStages(problem, old, stated, sameUnit, { kept, lost }) {
  const find = (stages, id) => stages?.find((stage) => stage.id === id);
  const isSet = (stage, names = Object.keys(stage)) => names.some((name) => name !== "id" && stage[name]);
  const carried = [];
  problem.stages = problem.stages.map((stage) => {
    const edited = find(old.stages, stage.id);
    if (!edited) return stage;
    if (!sameUnit && isSet(edited, IN_TIME_UNITS)) {
      for (const name of IN_TIME_UNITS) delete edited[name];
      lost.push(`the waits, changeovers and own calendar of ${stage.id}, as the unit of time differs`);
    }
    const result = merged(edited, find(stated?.stages, stage.id), stage);
    if (!same(result, stage) && isSet(result)) carried.push(stage.id);
    if (edited.crews && edited.crews !== result.crews) lost.push(`${edited.crews} crews for ${stage.id}`);
    return result;
  });
  if (carried.length) kept.push(`the crews, waits or changeovers of ${listed(carried)}`);
  const gone = old.stages.filter((stage) => isSet(stage) && !find(problem.stages, stage.id));
  if (gone.length) lost.push(`the settings of ${listed(idsOf(gone))}, which the file does not have`);
  if (gone.length === old.stages.length) return;
  for (const [key, value] of Object.entries(old)) {
    const field = FIELDS.Problem[placeOf(key)];
    const isRule = field && !(field.kind in FIELDS) && !NOW.includes(key);
    if (isRule && (sameUnit || !needsTimeUnit(field))) problem[key] = value;
  }
  if (old.no_wait || "passing" in old) kept.push("the rules on waiting and passing");
}

/** Terms say what the numbers of a column mean, so they stay only with that same column. */
function carryTerms(problem, old, source, earlier, sameUnit, { kept, lost }) {
  if (!old.penalties || same(old.penalties, problem.penalties)) return;
  const stays = sameUnit && earlier?.columns && penaltyHeader(source) === penaltyHeader(earlier);
  if (stays) problem.penalties = merged(old.penalties, earlier.stated.penalties, problem.penalties);
  if (stays && same(old.penalties, problem.penalties)) kept.push("the penalty terms");
  else lost.push("the penalty terms, which now follow the file");
}

function carryUnits(request, old, sameUnit, { kept, lost }) {
  const { problem } = request;
  const units = new Map(problem.units.map((unit) => [unit.id, unit]));
  const pins = idsOf(old.units.slice(0, request.search?.pinned ?? 0));
  const front = pins.filter((id) => units.has(id));
  problem.units = [
    ...front.map((id) => units.get(id)),
    ...problem.units.filter(({ id }) => !front.includes(id)),
  ];
  put("/search/pinned", front.length || undefined, request);
  if (front.length) kept.push(`the pin on ${listed(front)}`);
  if (front.length < pins.length) lost.push(`the pin on ${listed(pins.filter((id) => !units.has(id)))}`);

  if (!NOW.some((name) => name in old)) return;
  if (!sameUnit || !same(idsOf(old.stages), idsOf(problem.stages)))
    return void lost.push("progress, as the stages or the unit of time differ");
  for (const name of NOW) if (name in old) problem[name] = old[name];
  const started = old.units.filter(({ progress }) => progress?.length);
  for (const { id, progress } of started) if (units.has(id)) units.get(id).progress = progress;
  kept.push("progress");
  const missing = idsOf(started).filter((id) => !units.has(id));
  if (missing.length) lost.push(`the progress of ${listed(missing)}`);
}
