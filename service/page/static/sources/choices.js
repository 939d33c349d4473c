// The answers that settle what an import or a fit found ambiguous.

import { day } from "../format.js";
import { DATE_ORDERS } from "./options.js";

const PLACE_ANSWERS = {
  ignore_columns: "Leave it out",
  id_column: "These name the units",
  stage_columns: "It is a stage",
  due_column: "These are the due dates",
  weight_column: "These are the penalties",
  release_column: "These are the releases",
  family_column: "These are the families",
  cap_column: "These are the caps",
  quantity_column: "The times are per piece",
  step_column: "These are the steps",
  time_columns: "It is part of the time",
  ignore_rows: "Leave it out",
  unit_rows: "It is a unit",
  work_centre_column: "These name the stages",
};
const SET_ANSWERS = {
  "time_unit=minute": "They are minutes",
  "time_unit=hour": "They are hours",
  "time_unit=day": "They are days",
  "time_unit=week": "They are weeks",
  "weeks=calendar": "Weeks of the year",
  "weeks=project": "Weeks from the start",
  "most_urgent=lowest": "The lowest is most urgent",
  "most_urgent=highest": "The highest is most urgent",
  "working_days=mon,tue,wed,thu,fri": "Working days, Monday to Friday",
  "working_days=mon,tue,wed,thu,fri,sat,sun": "Calendar days",
  "penalty_per=hour": "Charge for every hour",
  "penalty_per=day": "Charge for every day",
  "penalty_per=week": "Charge by calendar weeks",
  "penalty_per=working_day": "It is per working day",
  "penalty_part=pro_rata": "Charge for the exact time",
  "number_units=true": "Number the units",
  "ignore_unknown_columns=true": "Leave them all out",
  "ignore_hidden_rows=true": "Leave them out",
  "allow_extremes=true": "It is meant",
};
const VALUE_ANSWERS = { ...DATE_ORDERS, point: "Decimal point", comma: "Decimal comma" };

// A message ends by naming query parameters. On this page, buttons and fields say that better.
const ADVICE = / (?:(?:Leave (?:it|them) out|Make it|Read it|Add it|Choose)[a-z ]* with|Give) [a-z_]+=[^']*$/;

export const withoutAdvice = (message) =>
  message
    .replace(ADVICE, "")
    .replace(/(?: (?:If|For|To leave) [^'.=]*, give (?:[a-z_]+=(?!LETTER)\w+(?: or )?)+\.)+$/, "")
    .replace(/ with [a-z_]+=[A-Z]+\.$/, " here.")
    .replace(/, or give [a-z_]+=[A-Z]+\.$/, ".");

/** The options that a message offers with a value. A user's own text, in quotes, offers nothing. */
function offers(message) {
  const found = message.matchAll(/(?<!\w)'.*?'(?!\w)|\b([a-z_]+)=(\w+(?:,\w+)*)/g);
  return [...found].flatMap(([offer, option, value]) => {
    const chosen = option?.endsWith("_column") && `Take column ${value}`;
    const label = /^([A-Z]{1,3}|\d+)$/.test(value) ? (PLACE_ANSWERS[option] ?? chosen) : SET_ANSWERS[offer];
    return label ? [{ label, option, value }] : [];
  });
}

/** A list of {label, option, value}; empty if the finding is no question. */
export function answersTo({ code, path, message }) {
  switch (code) {
    case "ambiguous_column": {
      const ids = { label: PLACE_ANSWERS.id_column, option: "id_column", value: path.split("/")[2] };
      const unsaid = message.includes("holds text") && !message.includes("id_column=");
      return [...offers(message), ...(unsaid ? [ids] : [])];
    }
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
      return offers(message);
  }
}
