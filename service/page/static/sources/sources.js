// Step 1: where the plan comes from. A file, pasted cells, an example, an earlier job, or nothing.

import { json, post } from "../api.js";
import { button, buttons, byId, el, fill, paragraph, turns, userText } from "../dom.js";
import { faultsOf, findingList, showError } from "../faults.js";
import { counted, jobName } from "../format.js";
import { USUAL_UNCERTAINTY } from "../forms/uncertainty.js";
import { patch } from "../patch.js";
import { draft, plan, problem, redraw, replace } from "../plan/model.js";
import { respelled } from "../plan/spelling.js";
import { usualAim } from "../plan/words.js";
import { downloadButton } from "../results/downloads.js";
import { acceptDrops } from "./drops.js";
import { CALENDAR_OPTIONS } from "./options.js";
import { isRequestFile, parseRequest } from "./request-file.js";
import { roles } from "./roles.js";
import { Import } from "./spreadsheet.js";

const nextTurn = turns();
/** What was chosen last: an `Import`, or for other sources an object with the same state. */
let chosen = null;
let opening = null;

/** False while a file has open questions, when the plan in the editor would be mistaken for it. */
export const isSettled = () => !chosen?.faults.length;

export async function whenRead() {
  await opening;
  await chosen?.ended;
}

export async function setUpSources() {
  byId("file").addEventListener("change", async ({ target }) => {
    if (target.files.length) await openFiles(target.files);
    target.value = ""; // So that the same file can be chosen again after it was mended.
  });
  byId("pasted").addEventListener("paste", (event) => {
    event.preventDefault();
    openFiles([new File([event.clipboardData.getData("text/plain")], "Pasted table")]);
  });
  byId("empty").addEventListener("click", () => load("New plan", emptyPlan));
  byId("empty").after(
    downloadButton(
      "Download a template",
      "imports/template.xlsx",
      "flowshop-template.xlsx",
      byId("template-faults"),
      { class: "link" },
    ),
  );
  acceptDrops(openFiles);
  try {
    const { examples } = await json("examples");
    const open = ({ name, title }) =>
      load(title, async () => ({ request: await json(`examples/${encodeURIComponent(name)}`) }), {
        example: name,
      });
    fill(
      byId("examples"),
      examples.map((example) =>
        button(example.title, () => open(example), { class: "link", "data-example": example.name }),
      ),
    );
  } catch (error) {
    showError(byId("examples"), error);
  }
}

function emptyPlan() {
  const stages = [1, 2, 3].map((number) => ({ id: `Stage ${number}` }));
  const units = [1, 2, 3].map((number) => ({ id: `Unit ${number}`, durations: [0, 0, 0] }));
  return { request: { name: "New plan", problem: { stages, units }, uncertainty: USUAL_UNCERTAINTY } };
}

/** The request of an earlier job, without another system's webhook. */
export function openRequest(job, { webhook, ...request }) {
  nextTurn();
  chosen = null;
  const opened = respelled(request);
  // The service filled in the aim that suited this uncertainty. It must not outlast a change of that.
  if (opened.search?.objective === usualAim(opened)) delete opened.search.objective;
  replace({ request: opened, source: { name: jobName(job) }, job: job.id });
}

/** Opening a job brings its request into the editor, unless that would lose work. */
export function offerRequest(job, request) {
  if (draft.job !== job.id && !draft.unsolved && !chosen?.busy && isSettled()) openRequest(job, request);
}

function openFiles([file, ...others], alone = false) {
  if (others.length) return load("This", () => Promise.reject(new Error("Drop one file at a time.")));
  const isLatest = nextTurn();
  const open = async () => {
    const bytes = await file.arrayBuffer();
    if (!isLatest()) return;
    if (isRequestFile(file.name, bytes))
      return void load(file.name, async () => ({
        ...(await post("validate", bytes)),
        request: parseRequest(bytes),
      }));
    chosen = new Import(new File([bytes], file.name), (reading) => reading === chosen);
    chosen.begin({ alone });
  };
  return (opening = open().catch((error) => load(file.name, () => Promise.reject(error))));
}

/** Enter the request that `read` gives, unless the planner has chosen something else in the meantime. */
function load(name, read, about = {}) {
  const isLatest = nextTurn();
  const mine = (chosen = { name, busy: true, faults: [] });
  redraw();
  mine.ended = (async () => {
    try {
      const { request, warnings } = await read();
      if (!isLatest()) return;
      Object.assign(mine, { remarks: warnings, source: { name, id: Math.random(), ...about } });
      replace({ request: respelled(request), source: mine.source, unsolved: !about.example });
    } catch (error) {
      mine.faults = faultsOf(error);
    } finally {
      mine.busy = false;
      redraw();
    }
  })();
}

function giveUp() {
  nextTurn();
  chosen = null;
  redraw();
  byId("plan-title").focus();
}

export function drawSources() {
  // Undo can bring back the plan from before the file.
  if (chosen && !chosen.busy && isSettled() && chosen.source?.id !== draft.source?.id) chosen = null;
  const name = chosen?.name ?? draft.source?.name;
  const state = chosen?.busy
    ? ": reading…"
    : !isSettled()
      ? " needs your attention first."
      : plan() &&
        `: ${counted(problem().units.length, "unit")}, ${counted(problem().stages.length, "stage")}.`;
  patch(byId("plan-summary"), name && [el("strong", {}, userText(name)), state]);
  const back =
    !isSettled() && plan() && buttons(button("Go back to my earlier plan", giveUp, { class: "link" }));
  if (!(chosen instanceof Import))
    return patch(
      byId("reading"),
      el("div", { id: "plan-faults", role: "alert" }, findingList("fault", chosen?.faults ?? [])),
      findingList("warning", chosen?.remarks ?? []),
      back,
    );
  patch(
    byId("reading"),
    chosen.questions(),
    chosen.answer && [
      chosen.notes && keptNote(chosen),
      roles(chosen),
      el("div", { id: "plan-warnings" }, chosen.warnings()),
    ],
    chosen.optionsForm(chosen.answer ? CALENDAR_OPTIONS : {}),
    back,
  );
}

function keptNote({ notes: { kept, lost }, file }) {
  return el(
    "div.offer",
    { id: "kept" },
    kept.length > 0 && paragraph(el("strong", {}, "Kept from your earlier plan: "), `${kept.join("; ")}.`),
    lost.length > 0 && paragraph(el("strong", {}, "Not kept: "), `${lost.join("; ")}.`),
    paragraph("The units and their figures are the file's."),
    kept.length > 0 && buttons(button("Use the file alone", () => openFiles([file], true))),
  );
}
