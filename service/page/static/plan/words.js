// What a request assumes, in the words of the service's own reports.

import { FIELDS } from "../description.js";
import { timeUnit } from "./model.js";

const USUAL_WEIGHT = FIELDS.Unit.weight.default;

const modelOf = (request) => request.uncertainty?.model ?? FIELDS.Uncertainty.model.default;

export const crewCount = (stage) => stage.crews ?? FIELDS.Stage.crews.default;

export const isUncertain = (request) =>
  modelOf(request) !== "deterministic" || Boolean(request.risks?.length || request.weather?.length);

export const usualAim = (request) =>
  modelOf(request) === "fuzzy"
    ? "fuzzy_penalty"
    : isUncertain(request)
      ? "expected_penalty"
      : "nominal_penalty";

export function spreads(request) {
  const model = modelOf(request);
  if (model === "empirical" && request.uncertainty.source)
    return `Spreads were fitted to ${request.uncertainty.source}.`;
  if (model !== "deterministic") return `Spreads were assumed (${model}), not fitted to past work.`;
  return `Durations were taken as certain${isUncertain(request) ? ", but for the risks and weather given" : ""}.`;
}

export const workingUnit = (problem) => (problem.calendar ? `working ${timeUnit(problem)}` : "time unit");

/** Without penalties of its own, a plan's penalty is its lateness. */
export const isPriced = ({ penalties, units }) =>
  Boolean(penalties) ||
  units.some(
    ({ weight = USUAL_WEIGHT, penalty_cap }) => weight !== USUAL_WEIGHT || penalty_cap !== undefined,
  );

export const PENALTY_PARTS = [
  ["pro_rata", "In proportion"],
  ["whole", "In full"],
];

/** What a unit's penalty is charged for. */
export function penaltyPeriod(problem) {
  const { per = FIELDS.Penalties.per.default, part } = problem.penalties ?? {};
  const period =
    per === "working_time" ? workingUnit(problem) : `${per === "hour" ? "elapsed" : "calendar"} ${per}`;
  return part === "whole" ? `${period} begun` : period;
}

/** The name of a job that asks another question about the same plan. */
export const nameWith = ({ name = "Plan" }, question) =>
  `${name.replace(/ \((my order|one more crew)\)$/, "").slice(0, 80)} (${question})`;
