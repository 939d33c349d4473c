// Changes to the list of stages, with everything that refers to them.

import { listed } from "../format.js";
import { keysOf } from "./described.js";
import { plan, problem, Refusal } from "./model.js";
import { dropFromScopes, freeName, renameReferences, requireFreeName } from "./names.js";

const PER_STAGE = keysOf("Unit", ({ perStage }) => perStage);

const figures = () =>
  problem().units.flatMap((unit) => PER_STAGE.map((name) => unit[name]).filter((list) => list?.length));

export function addStage() {
  const { stages } = problem();
  stages.push({ id: freeName(stages, "Stage") });
  for (const list of figures()) list.push(0);
}

export function renameStage(place, id) {
  const { stages } = problem();
  const old = stages[place].id;
  if (id === old) return;
  requireFreeName(stages, id, "stage");
  renameReferences("stage", old, id);
  const { uncertainty } = plan();
  if (uncertainty?.groups) {
    // The stage keeps the fitted spreads that it had, and does not take on those of its new name.
    const isFor = (name) => (group) => group.stage?.toLowerCase() === name.toLowerCase();
    const own = uncertainty.groups.filter(isFor(old)).map((group) => ({ ...group, stage: id }));
    if (own.length) uncertainty.groups = [...uncertainty.groups.filter((group) => !isFor(id)(group)), ...own];
  }
  stages[place].id = id;
}

/** A report also says that the stages before it are finished, so it cannot simply go or move. */
function requireNoProgress(stages) {
  const isThere = (report) => stages.some(({ id }) => id === report.stage);
  const ids = problem()
    .units.filter((unit) => unit.progress?.some(isThere))
    .map(({ id }) => `“${id}”`);
  if (ids.length)
    throw new Refusal(`Progress is reported there for ${listed(ids)}. Remove those reports first.`);
}

export function removeStage(place) {
  const { stages } = problem();
  if (stages.length === 1) throw new Refusal("A plan needs at least one stage.");
  requireNoProgress([stages[place]]);
  const [{ id }] = stages.splice(place, 1);
  for (const list of figures()) list.splice(place, 1);
  return `Stage “${id}” was removed. ${dropFromScopes("stage", id)}`;
}

export function moveStageUp(place) {
  const { stages } = problem();
  requireNoProgress(stages.slice(place - 1, place + 1));
  for (const list of [stages, ...figures()]) list.splice(place - 1, 0, ...list.splice(place, 1));
}
