// What every card of a result is drawn from.

import { moneyIn } from "../format.js";
import { respelled } from "../plan/spelling.js";
import { isUncertain } from "../plan/words.js";

/** Why a card cannot apply its finding to the plan. */
export const OTHER_PLAN = "The editor holds another plan. Choose “Edit this job's plan instead” first.";

export const outcomeOf = (job, request, result) => ({
  job,
  request: respelled(request),
  result,
  uncertain: isUncertain(request),
  money: moneyIn(result.currency),
});
