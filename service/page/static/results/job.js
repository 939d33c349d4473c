// One job: starting it, its progress while it runs, then its result.

import { call, jobPath, json, pause, post } from "../api.js";
import { button, byId, fill, turns, userText } from "../dom.js";
import { showError, showFaults } from "../faults.js";
import { figure, jobName } from "../format.js";
import { offerRequest } from "../sources/sources.js";
import { parseExactly } from "../sources/request-file.js";
import { jobAddress, listJobs } from "./recent.js";
import { closeResult, showResult } from "./result.js";

const PAGE_TITLE = document.title;
const SHOWN_UNITS = 12;
const nextTurn = turns();
const showFault = (message, choices) => showFaults(byId("job-faults"), [{ message, choices }]);

// If an answer is lost, pressing the button again sends the same key, and so makes no second job.
let unanswered = null;

function idempotencyKey(body) {
  if (unanswered?.body !== body)
    unanswered = { body, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  return unanswered.key;
}

/** Start a job and follow it. Resolves to its id. */
export async function submit(request) {
  const body = JSON.stringify(request);
  const { id } = await post("jobs", body, { "Idempotency-Key": idempotencyKey(body) });
  unanswered = null;
  history.pushState(null, "", jobAddress(id));
  openJob(id, { reopened: false });
  listJobs();
  return id;
}

export function closeJob() {
  const isLatest = nextTurn();
  byId("job").hidden = byId("progress").hidden = true;
  byId("stop").disabled = false;
  for (const id of ["job-title", "job-faults"]) fill(byId(id));
  closeResult();
  document.title = PAGE_TITLE;
  return isLatest;
}

/** Follow a job to its end. One that is `reopened` also offers its request to the editor. */
export async function openJob(id, { reopened }) {
  const isLatest = closeJob();
  const patiently = (ask) => throughOutages(ask, isLatest);
  byId("stop").onclick = () => stop(id);
  try {
    let job = await patiently(() => json(jobPath(id)));
    const request = await patiently(async () =>
      parseExactly(await (await call(jobPath(id, "request"))).text()),
    );
    if (reopened) offerRequest(job, request);
    showTitle(jobName(job));
    for (let wait = 100; !job.finished_at; wait = Math.min(1.5 * wait, 1000)) {
      showProgress(job);
      if (wait === 100) bringIntoView();
      await pause(wait);
      job = await patiently(() => json(jobPath(id)));
    }
    const result = job.status === "succeeded" && (await patiently(() => json(jobPath(id, "result"))));
    // A planner who has gone back to the form in the meantime is not pulled away from it.
    const busyElsewhere = !byId("progress").hidden && document.activeElement.closest("#plan, #editor");
    if (result) showResult(job, request, result, submit);
    else showFault(job.error?.message ?? "This job was cancelled before it began.");
    byId("progress").hidden = true;
    document.title = `${jobName(job)} – ${PAGE_TITLE}`;
    if (!busyElsewhere) bringIntoView();
    listJobs();
  } catch (error) {
    if (!isLatest()) return;
    byId("progress").hidden = true;
    if (!byId("job-title").textContent) showTitle("This job cannot be shown");
    const choices = error.status === 404 ? [] : [button("Try again", () => openJob(id, { reopened }))];
    showFault(error.message, choices);
    bringIntoView();
  }
}

/** A stored job outlives a restart of the service, so the page waits for it. Throws if the planner moves on. */
async function throughOutages(ask, isLatest) {
  for (let failed = false; isLatest(); failed = true) {
    try {
      const answer = await ask();
      if (!isLatest()) break;
      if (failed) fill(byId("job-faults"));
      return answer;
    } catch (error) {
      if (!error.passing || !isLatest()) throw error;
      byId("job").hidden = false;
      if (!failed) showFault(`${error.message} Trying again…`);
      await pause(2000);
    }
  }
  throw new Error("Another job was opened.");
}

function showTitle(name) {
  fill(byId("job-title"), userText(name));
  byId("job").hidden = false;
}

function bringIntoView() {
  byId("job-title").focus({ preventScroll: true });
  byId("job").scrollIntoView();
}

function showProgress({ status, progress }) {
  const running = status === "running";
  const words = byId("stop").disabled ? "Stopping…" : running ? "Searching…" : "Waiting for a free worker…";
  // Screen readers announce every change, so the same words are not set twice.
  if (byId("job-status").textContent !== words) byId("job-status").textContent = words;
  if (running && progress) byId("fraction").value = progress.fraction;
  else byId("fraction").removeAttribute("value");
  const order = progress?.best_permutation ?? [];
  fill(
    byId("best-so-far"),
    progress?.best_objective != null && [
      `Best so far: ${figure(progress.best_objective)}, with the order `,
      order.slice(0, SHOWN_UNITS).map((unit, place) => [place > 0 && ", ", userText(unit)]),
      order.length > SHOWN_UNITS ? ", …" : ".",
    ],
  );
  byId("stop").textContent = running ? "Stop and use the best order so far" : "Cancel";
  byId("progress").hidden = false;
  document.title = `${running ? `${Math.floor(100 * (progress?.fraction ?? 0))}%` : "Waiting"} – ${PAGE_TITLE}`;
}

async function stop(id) {
  byId("job-title").focus({ preventScroll: true });
  byId("stop").disabled = true;
  try {
    await post(jobPath(id, "stop"));
  } catch (error) {
    byId("stop").disabled = false;
    showError(byId("job-faults"), error);
  }
}
