// Elements are built from nodes and text, never from markup, so that a user's text stays text.

import { listen, present } from "./patch.js";

export const byId = (id) => document.getElementById(id);

/** `name` is a tag with optional classes, such as "p.hint". Function attributes become listeners. */
export function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") listen(element, key, value);
    else if (value !== false && value != null) element.setAttribute(key, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...present(children));
}

export const button = (label, click, attributes = {}) =>
  el("button", { type: "button", click, ...attributes }, label);

/** A name from the user, kept apart so that right-to-left text cannot reorder what stands around it. */
export const userText = (text) => el("bdi", {}, text);

/** A box that scrolls sideways, by keyboard too. */
export const scroller = (label, content) =>
  el("div.scroller", { role: "group", "aria-label": label, tabindex: 0 }, content);

export const card = (id, title, ...content) =>
  el(
    "section.card",
    { id, "aria-labelledby": `${id}-title` },
    el("h3", { id: `${id}-title` }, title),
    content,
  );

/** A bar filled to `share`. It only repeats the figure beside it. */
export function bar(share, tone = "") {
  const filled = el("span", { class: tone });
  filled.style.width = `${100 * Math.min(Math.max(share, 0), 1)}%`;
  return el("span.bar", { "aria-hidden": "true" }, filled);
}

export const paragraph = (...content) => el("p", {}, content);

export const hint = (...words) => el("p.hint", {}, words);

export const buttons = (...children) => el("div.buttons", {}, children);

/** The first cell of each row should be a `rowHead`, or follow one. */
export function table(label, headers, rows, kind = "") {
  const head = tableRow(present(headers).map((name) => el("th", { scope: "col" }, name)));
  return scroller(label, el("table", { class: kind }, el("thead", {}, head), el("tbody", {}, rows)));
}

export const tableRow = (...cells) => el("tr", {}, cells);

export const rowHead = (...content) => el("th", { scope: "row" }, content);

export const cell = (...content) => el("td", {}, content);

const cells = (values) => values.map((value) => cell(value));

/** A row with a cell for each of the `values` after its `name`. */
export const namedRow = (name, values) => tableRow(rowHead(name), cells(values));

/** The same after the row's number, counted from 1. */
export const numberedRow = (place, name, values) =>
  tableRow(cell(String(place + 1)), rowHead(name), cells(values));

/** `choices` are pairs of value and label. A value that is not among them is kept, as one more. */
export function select(choices, value, attributes) {
  const all = choices.some(([each]) => each === value) ? choices : [...choices, [value, value]];
  const options = all.map(([each, label]) => el("option", { value: each, selected: each === value }, label));
  return el("select", attributes, options);
}

/** An input under its label, with any `notes` below it. */
export const labelled = (label, input, { wide, notes } = {}) =>
  el(
    wide ? "div.field.wide" : "div.field",
    { "data-key": input.id },
    el("label", { for: input.id }, label),
    input,
    notes,
  );

export const checkbox = (label, attributes) =>
  el("label.check", {}, el("input", { type: "checkbox", ...attributes }), label);

/** Show only the first `shown` of many rows, and those that are `kept`; returns the button for the rest. */
export function fold(rows, shown, label, kept = () => false) {
  const rest = rows.filter((_, place) => place >= shown && !kept(place));
  if (rest.length <= 5) return null;
  const toggle = button(label, () => set(!rest[0].hidden), { class: "fold" });
  function set(folded) {
    for (const row of rest) row.hidden = folded;
    toggle.textContent = folded ? label : "Show fewer";
    toggle.setAttribute("aria-expanded", String(!folded));
  }
  set(true);
  return toggle;
}

/** Each call of the returned function starts a turn, and gives a test of whether that is still the latest. */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}

/** A listener for a button that is marked as busy, and deaf, until `work` has ended. */
export const busily =
  (work) =>
  async ({ currentTarget: trigger }) => {
    if (trigger.ariaBusy) return;
    trigger.ariaBusy = "true";
    try {
      await work();
    } finally {
      trigger.ariaBusy = null;
    }
  };
