// Ties the steps together. The address names the open job, so reloading and the back button keep it.

import { post } from "./api.js";
import { byId, fill } from "./dom.js";
import { clearFaults, faultsOf, showFaults } from "./faults.js";
import { closeJob, openJob } from "./job.js";
import { currentPlan, planIsChosen, setUpPlan } from "./plan.js";
import { jobAddress, listJobs } from "./recent.js";
import { placeSettingFaults, setUpSettings, withSettings } from "./settings.js";

// If an answer is lost, pressing the button again sends the same key, and so makes no second job.
let unanswered = null;

function idempotencyKey(body) {
  if (unanswered?.body !== body)
    unanswered = { body, key: crypto.getRandomValues(new Uint32Array(4)).join("-") };
  return unanswered.key;
}

async function solve() {
  clearFaults(byId("settings"));
  fill(byId("solve-faults"));
  const plan = await currentPlan();
  if (!plan) {
    const message = planIsChosen()
      ? "First settle what step 1 points out."
      : "First choose a file or an example.";
    return showFaults(byId("solve-faults"), [{ message }]);
  }
  const body = JSON.stringify(withSettings(plan));
  try {
    const job = await post("jobs", body, { "Idempotency-Key": idempotencyKey(body) });
    unanswered = null;
    history.pushState(null, "", jobAddress(job.id));
    openJob(job.id, { reopened: false });
    listJobs();
  } catch (error) {
    showFaults(byId("solve-faults"), placeSettingFaults(faultsOf(error)));
    byId("settings").querySelector("[aria-invalid]")?.focus();
  }
}

function followAddress() {
  const id = new URLSearchParams(location.hash.slice(1)).get("job");
  if (id) openJob(id, { reopened: true });
  else closeJob();
}

byId("settings").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (byId("solve").ariaBusy) return;
  byId("solve").ariaBusy = "true";
  await solve().finally(() => (byId("solve").ariaBusy = null));
});
byId("to-recent").addEventListener("click", () => {
  byId("recent-title").focus();
  listJobs();
});
addEventListener("hashchange", followAddress);

setUpSettings();
setUpPlan();
listJobs();
followAddress();
