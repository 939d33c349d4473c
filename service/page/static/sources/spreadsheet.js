// Importing a spreadsheet into the plan, which keeps its settings and the answers about the same columns.

import { USUAL_UNCERTAINTY } from "../forms/uncertainty.js";
import { carryOver } from "../plan/carry-over.js";
import { draft, replace } from "../plan/model.js";
import { REQUEST_LISTS } from "../plan/names.js";
import { respelled } from "../plan/spelling.js";
import { CALENDAR_OPTIONS, IMPORT_OPTIONS } from "./options.js";
import { Reading } from "./reading.js";

// These answers were about rows or figures, which differ in the next file even if its columns are the same.
const ABOUT_ONE_FILE = /_rows$|^(allow_extremes|encoding|delimiter|decimal|date_order)$/;
const PARTS_OF_A_REQUEST = ["name", "search", "analysis", ...REQUEST_LISTS];

const SPREADS = ["optimistic", "pessimistic", "std_dev"];

const headers = (columns) => JSON.stringify(columns.map(({ column, header }) => [column, header]));
/** Whether a workbook has settings of its own. A plain table at most suggests a model for its spreads. */
function isWhole(answer) {
  const { uncertainty, columns } = answer;
  const suggested =
    columns.some(({ role }) => SPREADS.includes(role)) && Object.keys(uncertainty ?? {}).length === 1;
  return PARTS_OF_A_REQUEST.some((part) => part in answer) || Boolean(uncertainty && !suggested);
}

function calendarOptions({ start_date, working_days, working_hours = [], country, time_zone } = {}) {
  const periods = working_hours.flatMap(({ from, to, days }) =>
    days?.length ? days.map((day) => `${day} ${from}-${to}`) : [`${from}-${to}`],
  );
  const options = {
    start_date,
    working_days: working_days?.join?.(),
    working_hours: periods.join(", "),
    country,
    time_zone,
  };
  return Object.fromEntries(
    Object.entries(options).map(([name, value]) => [
      name,
      typeof value === "string" ? value.replace(/^(\d{4}-\d\d-\d\d)T.*/, "$1") : "",
    ]),
  );
}

export class Import extends Reading {
  /** In words, what was `kept` of the plan before and what was `lost`. */
  notes = null;
  /** The draft's `source`, once the plan comes from this file. */
  source = null;

  /** `isCurrent` says whether the planner still wants this file. */
  constructor(file, isCurrent) {
    super("imports", IMPORT_OPTIONS, file, (answer) => isCurrent(this) && this.#enter(answer));
    this.file = file;
  }

  /** An example's settings are not the planner's, so they are never kept. */
  begin({ alone }) {
    this.alone = alone || !draft.request || draft.source.example;
    return this.read(() => (this.alone ? this.ask({}) : this.#askAsBefore()));
  }

  async #askAsBefore() {
    const attempt = (options) => this.ask(options).catch(() => null);
    const bare = await attempt({});
    this.whole = Boolean(bare && (bare.problem.calendar || isWhole(bare)));
    if (this.whole) return bare;
    this.inherited = calendarOptions(draft.request.problem.calendar);
    this.options = { ...this.inherited };
    const { columns, options = {} } = draft.source;
    const answers = Object.fromEntries(
      Object.entries(options).filter(
        ([name, text]) => text && !ABOUT_ONE_FILE.test(name) && !(name in CALENDAR_OPTIONS),
      ),
    );
    const same = Object.keys(answers).length > 0 && (await attempt({ ...this.options, ...answers }));
    if (!same || headers(same.columns) !== headers(columns)) return this.ask(this.options);
    Object.assign(this.options, answers);
    this.answered = true;
    return same;
  }

  /** Options overrule a workbook's own calendar, so it must not get those of the plan before it. */
  async ask(options) {
    const answer = await super.ask(options);
    const inherited = Object.keys(this.inherited ?? {}).filter(
      (name) => options[name] && options[name] === this.inherited[name],
    );
    if (!inherited.length || !isWhole(answer)) return answer;
    for (const name of inherited) delete options[name];
    this.inherited = null;
    return super.ask(options);
  }

  set(name, text) {
    // Once the file is in, its calendar is edited in the plan.
    if (this.answer && !this.whole)
      Object.assign(this.options, calendarOptions(draft.request.problem.calendar));
    return super.set(name, text);
  }

  #enter(answer) {
    const { warnings, columns, reading, ...parts } = answer;
    const { units, ...stated } = parts.problem;
    const again = Boolean(this.source);
    this.whole ||= isWhole(answer) || Boolean(parts.problem.calendar && !this.options.start_date);
    this.source = { name: this.name, id: Math.random(), columns, stated, options: { ...this.options } };
    const fresh = {
      request: { name: this.name.replace(/\.[^.]*$/, "").slice(0, 80), ...respelled(parts) },
      source: this.source,
      unsolved: true,
    };
    if (!this.whole && (again || !this.alone)) {
      const { request, kept, lost } = carryOver(fresh, draft);
      const [old, calendar] = [draft.request.problem.calendar, request.problem.calendar];
      // The query spells shifts day by day. Unless they were changed there, they stay as they were typed.
      if (calendar?.working_hours && calendarOptions(old).working_hours === this.options.working_hours)
        calendar.working_hours = old.working_hours;
      fresh.request = again ? { ...request, name: draft.request.name } : request;
      if (!again)
        this.notes = { kept: this.answered ? [...kept, "your answers about the columns"] : kept, lost };
      else if (lost.length) this.notes = { kept, lost };
    } else {
      if (!isWhole(answer)) fresh.request.uncertainty ??= { ...USUAL_UNCERTAINTY };
      if (!this.alone && !again)
        this.notes = { kept: [], lost: ["your earlier settings, as this workbook has its own"] };
    }
    replace(fresh);
  }
}
