// How each column of a file was read, all in view at once, with a choice of other roles.

import { el, hint, select, userText } from "../dom.js";
import { DATE_ORDERS } from "./options.js";

const ROLES = {
  id: ["Unit", "id_column"],
  stage: ["Stage", "stage_columns"],
  due: ["Due", "due_column"],
  weight: ["Penalty", "weight_column"],
  release: ["Earliest start", "release_column"],
  cap: ["Cap", "cap_column"],
  family: ["Family", "family_column"],
  quantity: ["Quantity", "quantity_column"],
  work_centre: ["Work centre", "work_centre_column"],
  step: ["Step", "step_column"],
  time: ["Time", "time_columns"],
  // These follow from their headers, and cannot be chosen.
  time_unit: ["Unit of time"],
  optimistic: ["Optimistic"],
  pessimistic: ["Pessimistic"],
  std_dev: ["Deviation"],
  ignored: ["Left out", "ignore_columns"],
};

export function roles(reading) {
  const { columns, reading: how } = reading.answer;
  const lacks = (role) => !columns.some((column) => column.role === role);
  return [
    el("p.label", {}, "How the columns were read"),
    el(
      "div",
      { id: "roles" },
      columns.map((column) => roleChoice(column, reading)),
    ),
    hint(
      lacks("due") && "No due dates were found. ",
      lacks("weight") && "No penalties were found, so all lateness counts the same. ",
      manner(how),
      " Changing a role reads the file again, in place of edits to the grid.",
    ),
  ];
}

function roleChoice({ column, header, role }, reading) {
  const id = `role-${column}`;
  const change = ({ target }) => reading.decide(ROLES[target.value][1], column);
  const choices = Object.entries(ROLES)
    .filter(([value, [, option]]) => option || value === role)
    .map(([value, [name]]) => [value, name]);
  const label = el("label", { for: id }, el("span.letter", {}, `${column} `), userText(header));
  return el(
    "div",
    { class: "role", "data-role": role, "data-key": id },
    label,
    select(choices, role, { id, change }),
  );
}

function manner({ sheet, header_row, encoding, delimiter, decimal, date_order }) {
  const facts = [
    sheet && `sheet “${sheet}”`,
    `header in row ${header_row}`,
    encoding,
    delimiter && `cells split at each ${delimiter}`,
    decimal && `decimal ${decimal}`,
    date_order && `dates with the ${DATE_ORDERS[date_order].toLowerCase()}`,
  ];
  return `Read with: ${facts.filter(Boolean).join(", ")}.`;
}
