// Changes to the list of units, with everything that refers to them.

import { dropFromScopes, freeName, renameReferences, requireFreeName } from "./names.js";
import { get, problem, put, Refusal } from "./model.js";

export const pinned = () => Number(get("/search/pinned") ?? 0);

const setPinned = (count) => put("/search/pinned", count || undefined);

function shift(from, to) {
  const { units } = problem();
  units.splice(to, 0, ...units.splice(from, 1));
}

export function addUnit(place = problem().units.length, id = freeName(problem().units, "Unit")) {
  const { units, stages } = problem();
  units.splice(place, 0, { id, durations: stages.map(() => 0) });
}

export function removeUnit(place) {
  const { units } = problem();
  if (units.length === 1) throw new Refusal("A plan needs at least one unit.");
  const [{ id }] = units.splice(place, 1);
  if (place < pinned()) setPinned(pinned() - 1);
  return `Unit “${id}” was removed. ${dropFromScopes("unit", id)}`;
}

export function renameUnit(place, id) {
  const { units, stages } = problem();
  const unit = units[place];
  if (id === unit.id) return;
  requireFreeName(units, id, "unit");
  // Without a family of its own, a unit's changeovers go by its id.
  const isFamily = (name) =>
    stages.some((stage) => stage.changeover?.families?.includes(name)) ||
    units.some((other) => other.family === name);
  if (isFamily(unit.id) || isFamily(id)) unit.family ??= unit.id;
  renameReferences("unit", unit.id, id);
  unit.id = id;
}

export function moveUnit(from, to) {
  if (!Number.isInteger(to) || !problem().units[to])
    throw new Refusal(`A position is a whole number from 1 to ${problem().units.length}.`);
  if (from < pinned() !== to < pinned())
    throw new Refusal("Pinned units stay in front of the others. Pin or unpin first.");
  shift(from, to);
}

/** Pinned units are the first ones, so the unit moves to where they end. */
export function togglePin(place) {
  const [count, { id }] = [pinned(), problem().units[place]];
  const to = place < count ? count - 1 : count;
  shift(place, to);
  setPinned(place < count ? count - 1 : count + 1);
  return `Unit “${id}” is ${place < count ? "no longer pinned, and stands" : "pinned"} at position ${to + 1}.`;
}

/** Pinned units stay in front, and units that the order does not know go last. */
export function adoptOrder(ids) {
  const places = new Map(ids.map((id, place) => [id, place]));
  const rank = ({ id }) => places.get(id) ?? ids.length;
  const free = problem().units.splice(pinned());
  problem().units.push(...free.sort((one, other) => rank(one) - rank(other)));
}
