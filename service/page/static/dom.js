// Elements are built from nodes and text, never from markup, so that a user's text stays text.

export const byId = (id) => document.getElementById(id);

const present = (children) => children.flat(Infinity).filter(Boolean);

/** `name` is a tag with optional classes, such as "p.hint". Function attributes become listeners. */
export function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(key, value);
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

/** Show only the first `shown` of many rows; returns the button that shows the rest. */
export function fold(rows, shown, label) {
  if (rows.length <= shown + 5) return null;
  const rest = rows.slice(shown);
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
