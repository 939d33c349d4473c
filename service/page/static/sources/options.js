// What can be said about a file: the query parameters of imports and fits, each with its field.

import { PENALTY_PARTS } from "../plan/words.js";

export const DATE_ORDERS = { dmy: "Day first", mdy: "Month first", ymd: "Year first" };

const named = (...values) => values.map((value) => [value, value[0].toUpperCase() + value.slice(1)]);
const TIME_UNITS = ["minute", "hour", "day", "week"].map((unit) => [
  unit,
  `${unit[0].toUpperCase()}${unit.slice(1)}s`,
]);
const column = (of) => ({ label: `Column of ${of}`, placeholder: "Detect" });

const WORKING_TIME = {
  working_hours: { label: "Working hours", note: "Such as 06:00-22:00, or 06:00-14:00, 14:00-22:00." },
  working_days: {
    label: "Working week",
    choices: [
      ["mon,tue,wed,thu,fri", "Monday to Friday"],
      ["mon,tue,wed,thu,fri,sat", "Monday to Saturday"],
      ["mon,tue,wed,thu,sun", "Sunday to Thursday"],
      ["mon,tue,wed,thu,fri,sat,sun", "All seven days"],
    ],
  },
  country: { label: "Public holidays of", note: "A country code, such as PL or GB-ENG." },
  time_zone: { label: "Time zone", note: "Such as Europe/Berlin." },
};
const FILE = {
  time_unit: { label: "Times without a unit", choices: TIME_UNITS },
  date_order: { label: "Dates such as 03/04/2027", choices: Object.entries(DATE_ORDERS) },
  decimal: {
    label: "Decimal mark",
    choices: [
      ["point", "Point: 1.5"],
      ["comma", "Comma: 1,5"],
    ],
  },
  header_row: { label: "Header row", placeholder: "Detect" },
  sheet: { label: "Sheet of a workbook", placeholder: "Detect" },
  delimiter: { label: "CSV delimiter", choices: named("comma", "semicolon", "tab", "pipe") },
  encoding: { label: "CSV encoding", placeholder: "Detect", note: "Such as windows-1250, cp932 or gb18030." },
  ignore_columns: { label: "Columns to leave out", list: true, note: "Letters, such as B, F." },
  ignore_rows: { label: "Rows to leave out", list: true, note: "Numbers, such as 14, 15." },
  ignore_hidden_rows: { label: "Leave out hidden rows", flag: true },
  allow_extremes: { label: "Accept extreme figures", flag: true },
};

/** An import takes these from the plan's calendar, once there is one. */
export const CALENDAR_OPTIONS = { start_date: { label: "Start date", type: "date" }, ...WORKING_TIME };

export const IMPORT_OPTIONS = {
  ...CALENDAR_OPTIONS,
  crews: { label: "Crews", note: "Such as Brickwork:2, Roofing:3." },
  weeks: {
    label: "Week numbers",
    choices: [
      ["calendar", "Of the year"],
      ["project", "From the start"],
    ],
  },
  penalty_per: {
    label: "The file's penalties are per",
    choices: [
      ["working_hour", "Working hour"],
      ["working_day", "Working day"],
      ["working_week", "Working week"],
      ["hour", "Elapsed hour"],
      ["day", "Calendar day"],
      ["week", "Calendar week"],
    ],
  },
  penalty_part: { label: "In the file, a period begun counts", choices: PENALTY_PARTS },
  currency: { label: "Currency of the file", placeholder: "Detect" },
  most_urgent: {
    label: "Most urgent priority",
    choices: [
      ["lowest", "The lowest number"],
      ["highest", "The highest number"],
    ],
  },
  id_column: column("the ids"),
  due_column: column("due dates"),
  weight_column: column("penalties"),
  release_column: column("earliest starts"),
  cap_column: column("caps"),
  family_column: column("families"),
  quantity_column: column("quantities"),
  work_centre_column: column("work centres"),
  step_column: column("steps"),
  stage_columns: { label: "Columns that are stages", list: true, placeholder: "Detect" },
  time_columns: { label: "Columns of times", list: true, placeholder: "Detect" },
  unit_rows: { label: "Rows that are units", list: true, placeholder: "Detect" },
  ...FILE,
  number_units: { label: "Number the units", flag: true },
  ignore_unknown_columns: { label: "Leave out unknown columns", flag: true },
};

export const FIT_OPTIONS = {
  now: { label: "Date of the records", type: "date" },
  planned_unit: { label: "Planned times are in", choices: TIME_UNITS },
  actual_unit: { label: "Actual times are in", choices: TIME_UNITS },
  ...WORKING_TIME,
  holidays: { label: "Days that do not count", note: "Such as 2027-12-24, 2027-12-31." },
  planned_column: column("planned durations"),
  actual_column: column("actual durations"),
  elapsed_column: column("time so far"),
  planned_start_column: column("planned starts"),
  planned_finish_column: column("planned finishes"),
  start_column: column("actual starts"),
  finish_column: column("actual finishes"),
  status_column: column("statuses"),
  project_column: column("projects"),
  unit_column: column("units"),
  stage_column: column("stages"),
  ...FILE,
};
