// Ties the steps together. The address names the open job, so reloading and the back button keep it.

import { busily, byId, fill } from "./dom.js";
import { drawEditor } from "./editor.js";
import { enterBeforeClicks } from "./forms/clicks.js";
import { loadStartingPoint } from "./forms/fit.js";
import { faults, plan, redraw, undo, watch } from "./plan/model.js";
import { closeJob, openJob } from "./results/job.js";
import { listJobs } from "./results/recent.js";
import { drawStanding } from "./results/result.js";
import { scoring, searching, solve } from "./solve.js";
import { drawSources, setUpSources } from "./sources/sources.js";

function followAddress({ reopened }) {
  const id = new URLSearchParams(location.hash.slice(1)).get("job");
  if (id) openJob(id, { reopened });
  else closeJob();
}

byId("solve").onclick = busily(() => solve(searching));
byId("score").onclick = busily(() => solve(scoring));
byId("undo").onclick = undo;
byId("to-recent").onclick = () => {
  byId("recent-title").focus();
  listJobs();
};
addEventListener("hashchange", () => followAddress({ reopened: true }));
enterBeforeClicks();
// Leaving a field enters its text, so that the draft has what was being typed.
addEventListener("beforeunload", () => document.activeElement?.blur());

for (const view of [drawSources, drawEditor, drawStanding, () => faults.size || fill(byId("solve-faults"))])
  watch(view);
redraw();
setUpSources();
loadStartingPoint();
listJobs();
// A reload keeps the draft, whichever job is open.
followAddress({ reopened: !plan() || performance.getEntriesByType("navigation")[0]?.type !== "reload" });
