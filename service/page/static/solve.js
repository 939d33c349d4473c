// Sending the plan to the service.

import { byId, fill } from "./dom.js";
import { showPlanFaults } from "./editor.js";
import { faultsOf, showFaults } from "./faults.js";
import { isFitting } from "./forms/fit.js";
import { isAskingForTimeUnit } from "./forms/time-unit.js";
import { unreadIn } from "./plan/bindings.js";
import { plan, solvedAs } from "./plan/model.js";
import { nameWith } from "./plan/words.js";
import { submit } from "./results/job.js";
import { isSettled, whenRead } from "./sources/sources.js";

/** The buttons decide whether there is a search, whatever a reopened request says. */
export function searching(request) {
  const { algorithm, ...search } = request.search ?? {};
  return { ...request, search: algorithm === "none" ? search : request.search };
}

export const scoring = ({ alternatives, ...request }) => ({
  ...request,
  name: nameWith(request, "my order"),
  search: { ...request.search, algorithm: "none" },
});

export async function solve(asked) {
  await whenRead();
  fill(byId("solve-faults"));
  if (!isSettled()) return byId("plan-summary").focus();
  const unsettled = isFitting()
    ? "Your records are still being fitted."
    : isAskingForTimeUnit() && "First answer the calendar's question about the unit of time.";
  if (unsettled) return showFaults(byId("solve-faults"), [{ message: unsettled }]);
  const unread = unreadIn(plan());
  if (unread.length) return showPlanFaults(unread);
  const sent = JSON.stringify(plan());
  try {
    const id = await submit(asked(plan()));
    if (JSON.stringify(plan()) === sent) solvedAs(id);
  } catch (error) {
    showPlanFaults(faultsOf(error));
  }
}
