// What the order is worth against the current plan.

import { card, el, scroller } from "./dom.js";
import { warningList } from "./faults.js";
import { counted, figure, percent, when } from "./format.js";

const ENDINGS = {
  converged: "The search ended when it stopped improving.",
  time_limit: "The search used its time limit.",
  max_iterations: "The search used all its iterations.",
  optimal: "No better order exists.",
  stopped: "The search was stopped early, so a better order may exist.",
};

export function savingCard(request, result, uncertain) {
  const [headline, explanation] = verdict(request, result, uncertain);
  return card(
    "saving",
    "Saving against your current plan",
    el(
      "div.saving",
      {},
      el("div", {}, el("p.headline", {}, headline), el("p", {}, explanation), uncertain && chances(result)),
      comparison(result, uncertain),
    ),
    el("p.hint", {}, method(result, uncertain)),
    warningList(result.warnings),
  );
}

function verdict({ problem }, { baseline, penalty, permutation, search, objective }, uncertain) {
  const noun = uncertain ? "expected penalty" : "penalty";
  const [before, after, saving] = [baseline.penalty.expected, penalty.expected, baseline.expected_saving];
  if (permutation.every((id, place) => id === problem.units[place].id)) {
    const finding =
      search.algorithm === "none" ? "It was scored without a search." : "No better one was found.";
    return ["Keep your current order", `${finding} Its ${noun} is ${figure(after)}.`];
  }
  const change = `from ${figure(before)} to ${figure(after)}`;
  if (saving > 0)
    return [`Save ${figure(saving)}`, `The ${noun} falls by ${percent(saving / before)}, ${change}.`];
  const aim = objective.name === "expected_penalty" ? "" : " This order was chosen for another aim.";
  if (saving < 0) return [`Costs ${figure(-saving)} more`, `The ${noun} rises ${change}.${aim}`];
  return ["The same penalty", `The ${noun} stays at ${figure(after)}.${aim}`];
}

function chances({ robustness, units }) {
  if (units.every((unit) => unit.due == null)) return null;
  const line = (words, share) => share != null && el("p", {}, words, el("strong", {}, percent(share)), ".");
  return [
    line("Chance of being on time, averaged by penalty: ", robustness.service_level),
    line("Chance that every unit is on time: ", robustness.all_on_time_probability),
  ];
}

function comparison(result, uncertain) {
  const lines = [
    uncertain && ["Expected penalty", ({ penalty }) => figure(penalty.expected)],
    [uncertain ? "Penalty if durations hold" : "Penalty", ({ penalty }) => figure(penalty.nominal)],
    uncertain && ["Penalty in a bad case (P95)", ({ penalty }) => figure(penalty.p95)],
    [uncertain ? "End if durations hold" : "End of all work", ({ makespan }) => when(makespan, "nominal")],
    uncertain && ["End in a bad case (P95)", ({ makespan }) => when(makespan, "p95")],
  ];
  const head = el(
    "tr",
    {},
    ["Measure", "Current plan", "This order"].map((name) => el("th", { scope: "col" }, name)),
  );
  const rows = lines
    .filter(Boolean)
    .map(([name, read]) =>
      el(
        "tr",
        {},
        el("th", { scope: "row" }, name),
        el("td", {}, read(result.baseline)),
        el("td.new", {}, read(result)),
      ),
    );
  return scroller("Comparison", el("table", {}, el("thead", {}, head), el("tbody", {}, rows)));
}

function method({ search, robustness }, uncertain) {
  return [
    uncertain && `Both orders were judged on the same ${counted(search.scenarios, "simulated run")}. `,
    search.algorithm !== "none" && `${ENDINGS[search.stop_reason] ?? ""} `,
    uncertain &&
      robustness.mean_regret > 0 &&
      `Knowing the real durations beforehand would save a further ${figure(robustness.mean_regret)} on average.`,
  ];
}
