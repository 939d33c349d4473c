// The first units of the plan as the service understood them, and for a file, how each column was read.

import { el, scroller, userText } from "./dom.js";
import { counted, day } from "./format.js";
import { decide } from "./spreadsheet.js";

const SHOWN_UNITS = 4;
const ROLES = {
  id: ["Unit", "id_column"],
  stage: ["Stage", "stage_columns"],
  due: ["Due", "due_column"],
  weight: ["Penalty", "weight_column"],
  release: ["Release", "release_column"],
  ignored: ["Left out", "ignore_columns"],
};
const DATE_ORDERS = { dmy: "day first", mdy: "month first", ymd: "year first" };

/** `imported` is the answer of an import, if the plan came from a spreadsheet. */
export function preview(problem, imported) {
  const columns = imported?.columns ?? columnsOf(problem);
  const rows = problem.units.slice(0, SHOWN_UNITS).map((unit) => {
    let stage = 0;
    const cell = ({ role }) =>
      role === "id"
        ? el("th", { scope: "row" }, userText(String(unit.id)))
        : el("td", {}, role === "stage" ? duration(unit.durations[stage++]) : valueOf(unit, role));
    return el("tr", {}, columns.map(cell));
  });
  const headers = columns.map(({ column, header }) =>
    el("th", { scope: "col" }, column && el("span.letter", {}, column), userText(header)),
  );
  const roles =
    imported &&
    el(
      "tr.roles",
      {},
      columns.map((column) => el("td", {}, roleChoice(column))),
    );
  const more = problem.units.length - rows.length;
  return [
    imported && [el("p.label", {}, "How the columns were read"), el("p.hint", {}, sources(columns))],
    scroller(
      "The plan",
      el("table", {}, el("thead", {}, el("tr", {}, headers), roles), el("tbody", {}, rows)),
    ),
    el(
      "p.hint",
      {},
      more > 0 && `And ${counted(more, "more unit")}. `,
      imported && reading(imported.reading),
    ),
  ];
}

/** In words too, because these columns matter most and often lie out of sight at the right. */
function sources(columns) {
  const from = (role, what, otherwise) => {
    const found = columns.find((column) => column.role === role);
    return found ? [`${what}: column ${found.column} (`, userText(found.header), "). "] : otherwise;
  };
  return [
    from("due", "Due dates", "No due dates, so no unit can be late. "),
    from("weight", "Penalties", "No penalties, so each unit costs 1 for each time unit late. "),
    from("release", "Releases", ""),
  ];
}

function columnsOf({ stages, units }) {
  const given = (role) => units.some((unit) => valueOf(unit, role));
  return [
    { header: "Unit", role: "id" },
    ...["due", "weight", "release"].filter(given).map((role) => ({ header: ROLES[role][0], role })),
    ...stages.map(({ id }) => ({ header: String(id), role: "stage" })),
  ];
}

const duration = (value) => (Number(value) === 0 ? "–" : String(value));

function valueOf(unit, role) {
  const date = unit[`${role}_date`];
  return date ? day(date) : String(unit[role] ?? "");
}

function roleChoice({ column, header, role }) {
  const id = `role-${column}`;
  const change = async ({ target }) => {
    await decide(ROLES[target.value][1], column);
    document.getElementById(id)?.focus();
  };
  const options = Object.entries(ROLES).map(([value, [name]]) =>
    el("option", { value, selected: value === role }, name),
  );
  return el("select", { id, change, "aria-label": `Read column ${column} (${header}) as` }, options);
}

function reading({ sheet, header_row, encoding, delimiter, decimal, date_order }) {
  const facts = [
    sheet && `sheet “${sheet}”`,
    `header in row ${header_row}`,
    encoding,
    delimiter && `cells split at each ${delimiter}`,
    decimal && `decimal ${decimal}`,
    date_order && `dates with the ${DATE_ORDERS[date_order]}`,
  ];
  return `Read with: ${facts.filter(Boolean).join(", ")}.`;
}
