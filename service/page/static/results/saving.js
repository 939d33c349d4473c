// What the order is worth against the current plan.

import { card, cell, el, hint, paragraph, rowHead, table, tableRow } from "../dom.js";
import { chance, counted, when } from "../format.js";
import { isPriced, workingUnit } from "../plan/words.js";

const ENDINGS = {
  converged: "The search ended when it stopped improving.",
  time_limit: "The search used its time limit.",
  max_iterations: "The search used all its iterations.",
  optimal: "No better order exists.",
  stopped: "The search was stopped early, so a better order may exist.",
};

export function savingCard(outcome) {
  const { result, uncertain } = outcome;
  const scored = result.search.algorithm === "none";
  const [headline, explanation] = verdict(outcome, scored);
  const rows = measures(uncertain).map(([name, read]) =>
    tableRow(
      rowHead(name),
      !scored && cell(read(result.baseline, outcome)),
      el("td.new", {}, read(result, outcome)),
    ),
  );
  return card(
    "saving",
    scored ? "Your own order" : "Saving against your current order",
    el(
      "div.saving",
      {},
      el(
        "div",
        {},
        el("p.headline", {}, headline),
        paragraph(explanation),
        uncertain && tradeOff(outcome),
        uncertain && chances(outcome),
      ),
      table("Comparison", ["Measure", "Your order", !scored && "This order"], rows),
    ),
    hint(method(outcome, scored)),
  );
}

/** Pairs of a name and a function that reads it from a result or its baseline. */
export const measures = (uncertain) =>
  [
    uncertain && ["Average penalty", ({ penalty }, { money }) => money(penalty.expected)],
    [
      uncertain ? "Penalty if all goes as planned" : "Penalty",
      ({ penalty }, { money }) => money(penalty.nominal),
    ],
    uncertain && ["Penalty in a bad case (P95)", ({ penalty }, { money }) => money(penalty.p95)],
    [
      uncertain ? "End if all goes as planned" : "End of all work",
      ({ makespan }) => when(makespan, "nominal"),
    ],
    uncertain && ["End in a bad case (P95)", ({ makespan }) => when(makespan, "p95")],
  ].filter(Boolean);

function verdict(
  { request: { problem }, result: { baseline, penalty, permutation, objective }, uncertain, money },
  scored,
) {
  const measure = isPriced(problem) ? "penalty" : `lateness of all units, in ${workingUnit(problem)}s,`;
  const noun = uncertain ? `average ${measure}` : measure;
  const [before, after, saving] = [baseline.penalty.expected, penalty.expected, baseline.expected_saving];
  if (scored)
    return [`Costs ${money(after)}`, `Its ${noun} is ${money(after)}. No other order was searched for.`];
  if (permutation.every((id, place) => id === problem.units[place].id))
    return ["Keep your current order", `No better one was found. Its ${noun} is ${money(after)}.`];
  const change = `from ${money(before)} to ${money(after)}`;
  if (saving > 0) return [`Save ${money(saving)}`, `The ${noun} falls ${change}.`];
  const aim = ["expected_penalty", !uncertain && "nominal_penalty"].includes(objective.name)
    ? ""
    : " This order was chosen for another aim.";
  if (saving < 0) return [`Costs ${money(-saving)} more`, `The ${noun} rises ${change}.${aim}`];
  return ["The same penalty", `The ${noun} stays at ${money(after)}.${aim}`];
}

/** An order that is better on average can be worse if nothing goes wrong, which the headline would hide. */
function tradeOff({ result: { baseline, penalty }, money }) {
  if (baseline.expected_saving <= 0 || penalty.nominal <= 1.01 * baseline.penalty.nominal) return null;
  const both = `${money(penalty.nominal)} against ${money(baseline.penalty.nominal)}`;
  return el(
    "p.warning",
    {},
    `This order pays only on average. If all goes as planned, it costs more than yours: ${both}.`,
  );
}

function chances({ result: { robustness, units }, runs }) {
  if (units.every((unit) => unit.due == null)) return null;
  return paragraph(
    "Chance that every unit is on time: ",
    el("strong", {}, chance(robustness.all_on_time_probability, runs)),
    ".",
  );
}

const method = ({ result: { search }, uncertain }, scored) => [
  uncertain &&
    `${scored ? "It was judged on" : "Both orders were judged on the same"} ${counted(search.scenarios, "simulated run")}. `,
  !scored && ENDINGS[search.stop_reason],
];
