// What has happened so far, for replanning.

import { buttons, cell, el, hint, rowHead, table, userText } from "../dom.js";
import { counted } from "../format.js";
import { bind, bindMoment, momentOf, NUMBER, unreadIn } from "../plan/bindings.js";
import { append, faults, problem, Refusal, removeAt } from "../plan/model.js";
import { isFinished, reportAsPlanned } from "../plan/progress.js";
import { workingUnit } from "../plan/words.js";
import { shownResult } from "../results/result.js";
import { action, choicesOf, field, fieldCell, fields, picker, rowAction } from "./fields.js";

const MOST_SHOWN = 80;
const chosen = { unit: null, stage: null };

const allReports = () =>
  problem().units.flatMap((unit, row) =>
    (unit.progress ?? []).map((report, index) => ({
      unit,
      report,
      list: `/problem/units/${row}/progress`,
      index,
    })),
  );

export const progressForm = {
  id: "progress-reports",
  title: "Progress",
  owns: /^\/problem\/(now|units\/\d+\/progress)/,
  state() {
    const { text } = bindMoment("/problem", "now");
    const count = allReports().length;
    return text || count ? `${counted(count, "report")}${text && `, as of ${text}`}` : "Not begun";
  },
  draw() {
    const { units, stages, calendar } = problem();
    if (!units.some(({ id }) => id === chosen.unit)) chosen.unit = units[0].id;
    if (!stages.some(({ id }) => id === chosen.stage)) chosen.stage = stages[0].id;
    const all = allReports();
    const shown = all.length > MOST_SHOWN ? all.filter(needsAttention) : all;
    const result = shownResult();
    const headers = [
      "Unit",
      "Stage",
      "Started",
      "Finished",
      `Or left to do (${workingUnit(problem())}s)`,
      "Crew",
      "Change",
    ];
    const note = calendar
      ? "Such as 18 Oct 2027, which means the start of that day."
      : "No other work starts before it.";
    return [
      fields(
        field(calendar ? "Date of the report" : "Time of the report", bindMoment("/problem", "now"), {
          wide: true,
          note,
        }),
      ),
      result
        ? buttons(action("Fill in as the result below planned it", () => reportAsPlanned(result)))
        : hint("With a result open below, the reports can be filled in from it."),
      shown.length > 0 && table("Reports of progress", headers, shown.map(reportRow), "form"),
      shown.length < all.length && hint("Finished work is shown only for the unit chosen here."),
      fields(
        picker("report-unit", "Unit", choicesOf(units), chosen.unit, (id) => (chosen.unit = id)),
        picker("report-stage", "Stage", choicesOf(stages), chosen.stage, (id) => (chosen.stage = id)),
      ),
      buttons(action("Add a report", addReport), all.length > 0 && action("Remove all progress", clear)),
      hint(
        "Stages before a unit's last report count as finished. If work under way has no time left given, it is the plan less the time worked.",
      ),
    ];
  },
};

function needsAttention({ unit, report, list, index }) {
  const faulty =
    unreadIn(report).length || [...faults.keys()].some((path) => path.startsWith(`${list}/${index}/`));
  return unit.id === chosen.unit || !isFinished(report) || faulty;
}

function addReport() {
  const row = problem().units.findIndex(({ id }) => id === chosen.unit);
  if (problem().units[row].progress?.some(({ stage }) => stage === chosen.stage))
    throw new Refusal("That work has a report already.");
  append(`/problem/units/${row}/progress`, { stage: chosen.stage });
}

function clear() {
  for (const unit of problem().units) delete unit.progress;
  bindMoment("/problem", "now").write("");
}

function reportRow({ unit, report, list, index }) {
  const [path, work] = [`${list}/${index}`, `${report.stage}, unit ${unit.id}`];
  // Work is either finished or has something left, so giving one clears the other.
  const instead = (binding, other) => ({
    ...binding,
    write: (text) => [binding.write(text), text.trim() && other.write("")],
  });
  const [finish, remaining] = [bindMoment(path, "finish"), bind(`${path}/remaining`, NUMBER)];
  return el(
    "tr",
    { "data-key": path },
    rowHead(userText(unit.id)),
    cell(userText(report.stage)),
    fieldCell(`Start of ${work}`, bindMoment(path, "start"), { class: "long" }),
    fieldCell(`Finish of ${work}`, instead(finish, remaining), {
      class: "long",
      placeholder: momentOf(report, "start") === undefined ? null : "Under way",
    }),
    fieldCell(`Left to do of ${work}`, instead(remaining, finish)),
    fieldCell(`Crew of ${work}`, bind(`${path}/crew`, NUMBER)),
    cell(rowAction("Remove", `the report of ${work}`, () => removeAt(list, index))),
  );
}
