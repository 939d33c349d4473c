// Steps 2 and 3: the grid and the forms, drawn from the plan whenever it changes.

import { byId, paragraph } from "./dom.js";
import { showFaults } from "./faults.js";
import { counted, day } from "./format.js";
import { alternativesForm } from "./forms/alternatives.js";
import { calendarForm } from "./forms/calendar.js";
import { changeoversForm } from "./forms/changeovers.js";
import { panel, reveal } from "./forms/fields.js";
import { penaltiesForm } from "./forms/penalties.js";
import { progressForm } from "./forms/progress.js";
import { risksForm, weatherForm } from "./forms/risks.js";
import { searchForm } from "./forms/search.js";
import { stagesForm } from "./forms/stages.js";
import { uncertaintyForm } from "./forms/uncertainty.js";
import { isInGrid } from "./grid/faults.js";
import { drawGrid } from "./grid/grid.js";
import { patch } from "./patch.js";
import { isUnread, momentOf } from "./plan/bindings.js";
import { canUndo, faults, placeOf, plan, problem, redraw, remark } from "./plan/model.js";
import { workingUnit } from "./plan/words.js";
import { isSettled } from "./sources/sources.js";

const FORMS = [
  stagesForm,
  calendarForm,
  changeoversForm,
  penaltiesForm,
  weatherForm,
  risksForm,
  progressForm,
  alternativesForm,
];

export function drawEditor() {
  byId("editor").hidden = !plan() || !isSettled();
  if (byId("editor").hidden) return;
  const { units, calendar } = problem();
  const undated = units.filter((unit) => momentOf(unit, "due") === undefined).length;
  patch(
    byId("grid-note"),
    `The ${counted(units.length, "row")} are your current order. Durations are in ${calendar ? `${workingUnit(problem())}s` : "any one unit of time"}.`,
    calendar?.start_date && !isUnread(calendar.start_date) && ` Work starts on ${day(calendar.start_date)}.`,
    undated > 0 &&
      ` Without a due date, ${undated === units.length ? "no unit can" : `${counted(undated, "unit")} cannot`} be late.`,
  );
  drawGrid();
  patch(byId("forms"), FORMS.map(panel));
  patch(byId("uncertainty"), uncertaintyForm());
  patch(byId("search"), searchForm());
  patch(byId("remark"), remark && paragraph(remark));
  byId("undo").hidden = !canUndo();
}

/** Put each fault at its field or cell, and go to the first. The others stand by the button that was pressed. */
export function showPlanFaults(found) {
  faults.clear();
  for (const { path, message } of found) {
    faults.set(placeOf(path), message);
    const form = FORMS.find(({ owns }) => owns.test(path));
    if (!form) continue;
    reveal(form.id);
    const stage = path.match(/^\/problem\/stages\/(\d+)/)?.[1];
    if (stage) [`stage-${form.id}s`, `${form.id}-${stage}`].forEach(reveal);
  }
  redraw();
  const marked = [...byId("editor").querySelectorAll("[aria-invalid]")];
  const places = new Set(marked.map((input) => input.dataset.place));
  const loose = found.filter(({ path }) => !places.has(placeOf(path)) && !isInGrid(path));
  const count = found.length - loose.length;
  showFaults(byId("solve-faults"), [
    ...(count
      ? [{ message: `Nothing was solved: mend the marked ${count > 1 ? "fields" : "field"} first.` }]
      : []),
    ...loose,
  ]);
  (marked[0] ?? byId("grid-faults").querySelector("button"))?.focus();
}
