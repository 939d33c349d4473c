// The fields that all forms are made of. Each shows a place in the plan, and its fault if it has one.

import { button, checkbox, el, hint, labelled, select, userText } from "../dom.js";
import { faultMarks, faultNote } from "../faults.js";
import { idsOf, listed } from "../format.js";
import { bind, isUnread, TEXT } from "../plan/bindings.js";
import { append, edit, get, placeOf, problem, put, redraw, removeAt } from "../plan/model.js";

const opened = new Set();

const idOf = (path) => `at${placeOf(path).replaceAll("/", "-")}`;

export function commit(binding, input) {
  const text = input.value;
  if (input.type === "text") {
    if (text === input.defaultValue) return;
    input.value = input.defaultValue; // The redraw then shows what the plan made of it.
  }
  // Faults are known by row, so none survives a change that `shifts` the rows.
  edit(() => binding.write(text), binding.shifts ? undefined : binding.path);
}

const marks = ({ path, fault }) => ({
  id: idOf(path),
  "data-place": placeOf(path),
  ...faultMarks(idOf(path), fault),
});

const faultOf = ({ path, fault }) => faultNote(idOf(path), fault);

export function control(binding, attributes = {}) {
  const { text, kind, choices } = binding;
  const all = { ...marks(binding), change: ({ target }) => commit(binding, target), ...attributes };
  if (choices) return select(choices, text || choices[0][0], all);
  return el("input", {
    type: kind.type ?? "text",
    value: text,
    inputmode: kind.numeric && "decimal",
    autocomplete: "off",
    ...all,
  });
}

/** A binding for one of `choices`: pairs of value and label, the first of which is the default. */
export const choice = (path, choices, store) => ({ ...bind(path, TEXT, store), choices });

export function field(label, binding, { note, wide, ...attributes } = {}) {
  const id = idOf(binding.path);
  const input = control(binding, { "aria-describedby": note && `${id}-note`, ...attributes });
  const notes = [note && el("p.hint", { id: `${id}-note` }, note), faultOf(binding)];
  return labelled(label, input, { wide, notes });
}

/** For a table, whose headers say what the field is. */
export const fieldCell = (label, binding, attributes) =>
  el("td", {}, control(binding, { "aria-label": label, ...attributes }), faultOf(binding));

export const fields = (...children) => el("div.fields", {}, children);

/** A choice of what to look at, which is no part of the plan. */
export function picker(id, label, choices, value, pick) {
  const change = ({ target }) => {
    pick(target.value);
    redraw();
  };
  return labelled(label, select(choices, value, { id, change }));
}

export function tick(label, path, attributes = {}) {
  const binding = bind(path, TEXT);
  const change = ({ target }) => edit(() => put(path, target.checked || undefined), path);
  const box = checkbox(label, { checked: Boolean(get(path)), change, ...marks(binding), ...attributes });
  return [box, faultOf(binding)];
}

/** Several of `choices`. Without a list, the `usual` ones hold; so an empty list is never stored. */
export function ticks(legend, path, choices, usual = choices.map(([value]) => value)) {
  const value = get(path);
  const chosen = isUnread(value) ? [] : value?.length ? value : usual;
  const toggle = (toggled) => {
    const next = choices.map(([each]) => each).filter((each) => chosen.includes(each) !== (each === toggled));
    edit(() => put(path, next.length ? next : { unread: "", message: "Tick at least one." }), path);
  };
  const binding = bind(path, TEXT);
  const boxes = choices.map(([each, label], place) =>
    checkbox(userText(label), {
      checked: chosen.includes(each),
      change: () => toggle(each),
      ...(!place && marks(binding)),
    }),
  );
  return el("fieldset.field.whole", { "data-key": path }, el("legend", {}, legend), boxes, faultOf(binding));
}

export const choicesOf = (items) => items.map(({ id }) => [id, id]);
export const stageChoices = () => choicesOf(problem().stages);

/** A button that changes the plan. If it goes away by that, the keyboard stays in its panel. */
export function action(label, change, attributes) {
  const click = ({ currentTarget }) => {
    const summary = currentTarget.closest("details")?.firstChild;
    edit(change);
    if (!currentTarget.isConnected) summary?.focus({ preventScroll: true });
  };
  return button(label, click, attributes);
}

/** An action in one of many rows, so screen readers are also told `what` it acts on. */
export const rowAction = (label, what, change) =>
  action(label, change, { class: "link", "aria-label": `${label} ${what}` });

/** A list in the plan, with a group of fields for each entry. `make` gives a new one. */
export function entries(path, noun, make, draw, least = 0) {
  const list = get(path) ?? [];
  const groups = list.map((entry, index) => {
    const name = `${noun} ${index + 1}`;
    const remove = list.length > least && rowAction("Remove", name, () => removeAt(path, index));
    return el("div.entry", { role: "group", "aria-label": name }, draw(`${path}/${index}`, entry), remove);
  });
  return el(
    "div",
    { "data-key": path },
    groups,
    action(`Add ${noun}`, () => append(path, make(list))),
  );
}

/** As the `state` of a panel. */
export const namesOrNone = (items = []) => listed(idsOf(items)) || "None";

export const reveal = (id) => opened.add(id);

/** A part that is drawn only on demand. Closed, it says in `state` what is set. */
export function panel({ id, title, state, draw }) {
  const open = opened.has(id);
  const click = (event) => {
    event.preventDefault();
    if (!opened.delete(id)) opened.add(id);
    redraw();
  };
  const summary = el(
    "summary",
    { click },
    el("span.title", {}, title),
    " ",
    state && el("span.state", {}, state()),
  );
  return el("details.panel", { id, open }, summary, open && el("div.content", {}, draw()));
}

export const needsCalendar = (what) =>
  !problem().calendar && hint(`${what} a calendar. Set its start date first.`);
