// What every card of a result is drawn from.

import { moneyIn } from "../format.js";
import { respelled } from "../plan/spelling.js";
import { isUncertain } from "../plan/words.js";

/** Why a card cannot apply its finding to the plan. */
export const OTHER_PLAN = "The editor holds another plan. Choose “Edit this job's plan instead” first.";

/** The number of simulated runs; infinite if all runs are alike. */
const runsOf = ({ search, penalty }) =>
  search.scenarios === 1 && penalty.standard_error === 0 ? Infinity : search.scenarios;

/** The result without the percentiles that have fewer than ten runs beyond them. */
function supported(result) {
  const runs = runsOf(result);
  const lacksRuns = (key) => runs * (100 - key.match(/p(\d\d)/)?.[1]) < 1000;
  if (!lacksRuns("p95")) return result;
  return JSON.parse(JSON.stringify(result, (key, value) => (lacksRuns(key) ? null : value)));
}

export const outcomeOf = (job, request, result) => ({
  job,
  request: respelled(request),
  result: supported(result),
  runs: runsOf(result),
  uncertain: isUncertain(request),
  money: moneyIn(result.currency),
});
