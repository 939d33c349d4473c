// The calendar of the project, and those of its stages.

import { hint, userText } from "../dom.js";
import { counted, day, listed } from "../format.js";
import { bind, CLOCK, DATES, DAY, isUnread, TEXT } from "../plan/bindings.js";
import { problem, put, timeUnit } from "../plan/model.js";
import { entries, field, fields, namesOrNone, panel, ticks } from "./fields.js";
import { firstCalendar, timeUnitChoice, timeUnitQuestion } from "./time-unit.js";

const CALENDAR = "/problem/calendar";
const WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"].map((name) => [name.toLowerCase(), name]);
const USUAL_WEEK = WEEK.slice(0, 5).map(([value]) => value);

export const calendarForm = {
  id: "calendar",
  title: "Calendar and shifts",
  owns: /^\/problem\/(stages\/\d+\/)?calendar/,
  state() {
    const { start_date, working_hours = [], closures = [], country } = problem().calendar ?? {};
    if (!problem().calendar) return "None, so times are plain numbers";
    return listed(
      [
        start_date && !isUnread(start_date) && `From ${day(start_date)}`,
        `in working ${timeUnit()}s`,
        ...working_hours.map(({ from = "", to = "" }) => `${from}–${to}`),
        country ? `holidays of ${country}` : "no public holidays",
        closures.length && counted(closures.length, "closure"),
      ].filter(Boolean),
    );
  },
  draw() {
    const { calendar, stages } = problem();
    if (!calendar) return firstCalendar();
    const timed = timeUnit() !== "day";
    const setStart = (date) => {
      put(`${CALENDAR}/start_date`, date ?? { unread: "", message: "A calendar needs its first day." });
      calendar.start_at &&= date && date + calendar.start_at.slice(10);
    };
    // The service counts the days that shifts name as worked, unless the week is given.
    const week = calendar.working_days?.length
      ? calendar.working_days
      : [...USUAL_WEEK, ...(calendar.working_hours ?? []).flatMap(({ days }) => days ?? [])];
    return [
      fields(
        field("Start date", bind(`${CALENDAR}/start_date`, DAY, setStart)),
        timeUnitChoice(),
        field("Public holidays of", bind(`${CALENDAR}/country`, TEXT), {
          note: "A country code, such as PL or GB-ENG.",
        }),
        timed &&
          field("Time zone", bind(`${CALENDAR}/time_zone`, TEXT), {
            note: "Such as Europe/Berlin, for clock changes.",
          }),
      ),
      timeUnitQuestion(),
      fields(ticks("Working days", `${CALENDAR}/working_days`, WEEK, week)),
      calendar.country &&
        !calendar.working_days &&
        hint("Until you change these, the country's own weekend applies, which may differ."),
      timed && shifts(CALENDAR, week, 1),
      closures(CALENDAR),
      fields(
        field("Other days off", bind(`${CALENDAR}/holidays`, DATES), {
          wide: true,
          note: "Such as 24 Dec 2027; 31 Dec 2027.",
        }),
        field("Extra working days", bind(`${CALENDAR}/extra_working_days`, DATES), { wide: true }),
      ),
      panel({
        id: "stage-calendars",
        title: "Stages that work less",
        state: () => namesOrNone(stages.filter((stage) => stage.calendar)),
        draw: () => stages.map((stage, place) => ownCalendar(stage, place, week)),
      }),
    ];
  },
};

/** A shift or a stage cannot add a day to the week. Only the service knows a country's week. */
function workedOf(week) {
  const { country, working_days } = problem().calendar;
  return WEEK.filter(([name]) => week.includes(name) || (country && !working_days));
}

function ownCalendar({ id, calendar }, place, week) {
  const path = `/problem/stages/${place}/calendar`;
  const draw = () => [
    fields(ticks(`Working days of ${id}`, `${path}/working_days`, workedOf(week), week)),
    timeUnit() !== "day" && shifts(path, week),
    closures(path),
  ];
  return panel({
    id: `calendar-${place}`,
    title: userText(id),
    state: () => (calendar ? "Own calendar" : "As the project"),
    draw,
  });
}

function shifts(owner, week, least) {
  const next = (list) => ({ from: list.at(-1)?.to ?? "08:00" });
  const draw = (path) =>
    fields(
      field("Shift from", bind(`${path}/from`, CLOCK)),
      field("Shift to", bind(`${path}/to`, CLOCK), { placeholder: "Such as 22:00" }),
      ticks("On", `${path}/days`, workedOf(week), week),
    );
  return entries(`${owner}/working_hours`, "shift", next, draw, least);
}

const closures = (owner) =>
  entries(
    `${owner}/closures`,
    "closure",
    () => ({}),
    (path) =>
      fields(
        field("First day closed", bind(`${path}/from`, DAY)),
        field("Last day closed", bind(`${path}/to`, DAY)),
      ),
  );
