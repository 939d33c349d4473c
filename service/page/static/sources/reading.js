// A file that the service reads, for an import or a fit: its options, and the questions that it raises.

import { post } from "../api.js";
import { button, buttons, checkbox, el, hint, labelled, select, turns } from "../dom.js";
import { faultMarks, faultNote, faultsOf, findingList } from "../faults.js";
import { fields, panel, reveal } from "../forms/fields.js";
import { redraw } from "../plan/model.js";
import { answersTo, withoutAdvice } from "./choices.js";

const OPTION_OF_CODE = { needs_start_date: "start_date", no_header: "header_row" };
const parts = (text = "") => text.split(/\s*,\s*/).filter(Boolean);

let lastKey = -Infinity;

/** A date field reports a change at every digit, such as the year 202. Typed, it waits for Enter or for leaving. */
const whenComplete = (enter) => ({
  keydown: (event) => (event.key === "Enter" ? enter(event) : (lastKey = event.timeStamp)),
  change: (event) => event.timeStamp - lastKey > 200 && enter(event),
  blur: enter,
});

export class Reading {
  /** What the planner has said, as the text of each option's field. */
  options = {};
  faults = [];
  answer = null;
  busy = false;
  #asked = new Set();
  #nextTurn = turns();

  /** `known` describes the options, and `accept` gets each answer. */
  constructor(route, known, file, accept) {
    // Read once: a browser refuses to read a file again after it has been saved anew.
    Object.assign(this, { route, known, accept, name: file.name, bytes: file.arrayBuffer() });
  }

  async ask(options) {
    const query = new URLSearchParams();
    for (const [name, text] of Object.entries(options))
      for (const value of this.known[name].list ? parts(text) : [text]) if (value) query.append(name, value);
    return post(`${this.route}?${query}`, await this.bytes, { "Content-Type": "application/octet-stream" });
  }

  read(ask = () => this.ask(this.options)) {
    const isLatest = this.#nextTurn();
    this.busy = true;
    redraw();
    const end = (answer, faults) => {
      if (!isLatest()) return;
      Object.assign(this, { answer, faults, busy: false });
      for (const fault of faults) for (const name of this.#optionsAskedBy(fault)) this.#asked.add(name);
      const section = document.activeElement.closest("section");
      if (answer) this.accept(answer);
      redraw();
      // An answered question goes away, which would send the keyboard back to the top of the page.
      if (document.activeElement === document.body)
        section?.querySelector("h2")?.focus({ preventScroll: true });
    };
    return (this.ended = ask().then(
      (answer) => end(answer, []),
      (error) => end(null, faultsOf(error)),
    ));
  }

  set(name, text) {
    this.options[name] = text;
    return this.read();
  }

  /** A column or a row has one role, so a new one takes it out of the others. */
  decide(name, value) {
    const kind = name.match(/_(column|row)s?$/)?.[1];
    for (const other of Object.keys(this.options))
      if (kind && new RegExp(`_${kind}s?$`).test(other) && other !== "header_row")
        this.options[other] = parts(this.options[other])
          .filter((each) => each !== value)
          .join(", ");
    return this.set(name, this.known[name].list ? [...parts(this.options[name]), value].join(", ") : value);
  }

  /** The options that a fault names, the one that it is about first. */
  #optionsAskedBy({ code, path, message }) {
    if (answersTo({ code, path, message }).length && code !== "far_beyond_due_dates") return [];
    const mentioned = [...message.matchAll(/\b([a-z_]+)=/g)].map(([, name]) => name);
    return [this.#optionOf({ code, path }), ...mentioned].filter((name) =>
      Object.hasOwn(this.known, name ?? ""),
    );
  }

  #optionOf({ code, path }) {
    return OPTION_OF_CODE[code] ?? path.split("/")[1];
  }

  /** Give a finding the buttons that settle it. */
  #withChoices(finding) {
    const offered = answersTo(finding).filter(({ option }) => option in this.known);
    const choices = offered.map(({ label, option, value }) =>
      button(label, () => this.decide(option, value)),
    );
    const showOptions = () => {
      reveal(`${this.route}-options`);
      redraw();
      document.getElementById(`${this.route}-encoding`).focus();
    };
    if (finding.code === "assumed_encoding") choices.push(button("Choose the encoding", showOptions));
    return choices.length
      ? { ...finding, message: withoutAdvice(finding.message), choices }
      : { ...finding, message: this.#inWords(finding.message) };
  }

  /** A message names query parameters, which this page has as fields. */
  #inWords(message) {
    const asField = (whole, name) =>
      Object.hasOwn(this.known, name ?? "") ? `“${this.known[name].label}”` : whole;
    return message.replace(/(?<!\w)'.*?'(?!\w)|\b([a-z_]+)=[\w:-]+(?:,\w+)*/g, asField);
  }

  #faultsAt(name) {
    return this.faults.filter((fault) => this.#optionOf(fault) === name && !answersTo(fault).length);
  }

  /** The faults, and the fields of the options that they ask for. */
  questions() {
    const asked = this.answer ? [] : [...this.#asked];
    const placed = asked.flatMap((name) => this.#faultsAt(name));
    const loose = this.faults
      .filter((fault) => !placed.includes(fault))
      .map((fault) => this.#withChoices(fault));
    return [
      el("div", { id: `${this.route}-faults`, role: "alert" }, findingList("fault", loose)),
      asked.length > 0 && [
        fields(asked.map((name) => this.#field(name, true))),
        buttons(button("Read the file", () => this.busy || this.read())),
      ],
    ];
  }

  warnings() {
    return findingList(
      "warning",
      (this.answer?.warnings ?? []).map((warning) => this.#withChoices(warning)),
    );
  }

  optionsForm(leftOut = {}) {
    const names = Object.keys(this.known).filter(
      (name) => !(name in leftOut) && (this.answer || !this.#asked.has(name)),
    );
    const given = names.filter((name) => this.options[name]);
    const undo = (name) =>
      button(
        `${this.known[name].label}${this.known[name].flag ? "" : `: ${this.options[name]}`} (undo)`,
        () => this.set(name, ""),
      );
    return [
      given.length > 0 && el("div.decisions", {}, buttons(given.map(undo))),
      panel({
        id: `${this.route}-options`,
        title: "File options",
        draw: () => fields(names.map((name) => this.#field(name))),
      }),
    ];
  }

  #field(name, wide) {
    const { label, note, choices, flag, type = "text", placeholder } = this.known[name];
    const [id, value] = [`${this.route}-${name}`, this.options[name] ?? ""];
    const fault = this.#faultsAt(name)
      .map(({ message }) => this.#inWords(withoutAdvice(message)))
      .join(" ");
    const enter = ({ target }) => {
      const text = flag ? (target.checked ? "true" : "") : target.value.trim();
      if (text !== (this.options[name] ?? "")) this.set(name, text);
    };
    const listeners = type === "date" ? whenComplete(enter) : { change: enter };
    const shared = { id, ...listeners, ...faultMarks(id, fault) };
    if (flag)
      return el("div.field", { "data-key": id }, checkbox(label, { ...shared, checked: Boolean(value) }));
    const input = choices
      ? select([["", "Detect"], ...choices], value, shared)
      : el("input", { ...shared, type, value, placeholder });
    return labelled(label, input, { wide, notes: [note && hint(note), faultNote(id, fault)] });
  }
}
