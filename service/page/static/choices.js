// The answers that settle what an import found ambiguous.

import { day } from "./format.js";

const COLUMN_ANSWERS = {
  ignore_columns: "Leave it out",
  id_column: "These name the units",
  stage_columns: "It is a stage",
  due_column: "These are the due dates",
  weight_column: "These are the penalties",
  release_column: "These are the releases",
};
const ROW_ANSWERS = { ignore_rows: "Leave it out", unit_rows: "It is a unit" };
const VALUE_ANSWERS = {
  dmy: "Day first",
  mdy: "Month first",
  ymd: "Year first",
  point: "Decimal point",
  comma: "Decimal comma",
};

// A message ends by naming query parameters. On this page, buttons and fields say that better.
const ADVICE = / (?:Leave it out with|Give|Choose with) [a-z_]+=[^']*$/;

export const withoutAdvice = (message) =>
  message
    .replace(ADVICE, "")
    .replace(/ with [a-z_]+=[A-Z]+\.$/, " here.")
    .replace(/, or give [a-z_]+=[A-Z]+\.$/, ".");

/** A list of {label, option, value}; empty if the finding is no question. */
export function answersTo({ code, path, message }) {
  const place = path.split("/")[2];
  switch (code) {
    case "ambiguous_column":
    case "ambiguous_row":
      return Object.entries(code === "ambiguous_row" ? ROW_ANSWERS : COLUMN_ANSWERS)
        .filter(([option]) => message.includes(option === "id_column" ? "holds text" : `${option}=${place}`))
        .map(([option, label]) => ({ label, option, value: place }));
    case "ambiguous_date":
    case "ambiguous_number":
      return [...message.matchAll(/(date_order|decimal)=(dmy|mdy|ymd|point|comma) for ([\d.e+-]*\d)/g)].map(
        ([, option, value, reading]) => {
          // Written out in full, the reading would be as ambiguous as the cell.
          const meaning = option === "decimal" ? `about ${Math.round(reading)}` : day(reading);
          return { label: `${VALUE_ANSWERS[value]}: ${meaning}`, option, value };
        },
      );
    case "assumed_decimal":
      return [{ label: VALUE_ANSWERS.comma, option: "decimal", value: "comma" }];
    case "ambiguous_sheet":
      return [
        ...message.replace(/^There is no sheet .*?, only /, "").matchAll(/'(.+?)'(?=, '| could each|\.$)/g),
      ].map(([, name]) => ({ label: name, option: "sheet", value: name }));
    default:
      return [];
  }
}
