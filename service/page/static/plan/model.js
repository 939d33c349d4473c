// The one model of the plan: the request document, which the grid and the forms edit in place.
// Places in it are JSON pointers, as in the service's faults. What no form knows is never touched.

import { FIELDS } from "../description.js";
import { readDraft, saveDraft } from "./draft.js";

const MOST_UNDOS = 50;

/**
 * `source` says where the request came from, and `job` which job last had it. It is `unsolved` if
 * replacing it would lose work.
 */
export let draft = readDraft() ?? {};
/** Messages by place, from the last attempt to solve or from an edit that was refused. */
export const faults = new Map();
/** What the last edit did beyond the obvious, or why it was refused. */
export let remark = "";

const past = [];
const views = [];

/** An edit that cannot be made without changing what something else means. */
export class Refusal extends Error {}

export const plan = () => draft.request;
export const problem = () => draft.request.problem;
export const timeUnit = (of = problem()) =>
  of.calendar && (of.calendar.time_unit ?? FIELDS.Calendar.time_unit.default);

export const watch = (view) => views.push(view);
export const redraw = () => views.forEach((view) => view());

const steps = (path) => path.split("/").slice(1);

export const get = (path) => steps(path).reduce((part, step) => part?.[step], plan());

/** `undefined` removes the value, and with it each object that is left empty. */
export function put(path, value, part = plan()) {
  const [step, ...rest] = steps(path);
  if (rest.length) {
    put(`/${rest.join("/")}`, value, (part[step] ??= {}));
    if (!Array.isArray(part) && !Array.isArray(part[step]) && !Object.keys(part[step]).length)
      delete part[step];
  } else if (value === undefined) delete part[step];
  else part[step] = value;
}

export const append = (path, item) => put(path, [...(get(path) ?? []), item]);

export function removeAt(path, index) {
  const rest = get(path).filter((_, place) => place !== index);
  put(path, rest.length ? rest : undefined);
}

/** A time has three spellings, such as due, due_date and due_at, but only one field. */
export const spellingsOf = (name) => [name, `${name}_date`, `${name}_at`];
export const placeOf = (path) => path.replace(/_(date|at)$/, "");

export const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * Make a change as one step that can be undone, or not at all if it throws a `Refusal`. It may return a remark.
 * A change `at` one place leaves the faults of other places standing.
 */
export function edit(change, at) {
  const before = JSON.stringify(draft);
  if (at) faults.delete(placeOf(at));
  else faults.clear();
  try {
    const said = change();
    remark = typeof said === "string" ? said : "";
    if (JSON.stringify(draft) !== before) {
      draft.unsolved = true;
      remember(before);
    }
  } catch (error) {
    draft = JSON.parse(before);
    if (!(error instanceof Refusal)) throw error;
    remark = at ? "" : error.message;
    if (at) faults.set(placeOf(at), error.message);
  }
  redraw();
}

export function replace(next) {
  const before = JSON.stringify(draft);
  draft = next;
  faults.clear();
  remark = "";
  remember(before);
  redraw();
}

export function solvedAs(job) {
  saveDraft(Object.assign(draft, { job, unsolved: false }));
  redraw();
}

function remember(before) {
  if (before !== "{}" && past.push(before) > MOST_UNDOS) past.shift();
  if (!saveDraft(draft)) remark += " This browser cannot keep the draft, so a reload would lose it.";
}

export const canUndo = () => past.length > 0;

export function undo() {
  if (!canUndo()) return;
  saveDraft((draft = JSON.parse(past.pop())));
  faults.clear();
  remark = "The last change was undone.";
  redraw();
}
