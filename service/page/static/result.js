// The result, in the order in which a planner asks: is it worth it, what do I do, when, and what could go wrong.

import { bar, byId, card, el, fill, fold, scroller, userText } from "./dom.js";
import { chartsCard, downloadsCard } from "./files.js";
import { counted, figure, moment, percent, when } from "./format.js";
import { savingCard } from "./saving.js";

const MODEL_NAMES = { pert: "PERT", erlang: "Erlang" };
const PARAMETER_NAMES = { cv: "spread", low: "shortest ×", high: "longest ×" };

export function showResult(job, request, result) {
  const uncertain =
    (request.uncertainty?.model ?? "deterministic") !== "deterministic" || request.risks?.length > 0;
  fill(
    byId("result"),
    el("p.hint", {}, assumptions(job, request)),
    savingCard(request, result, uncertain),
    orderCard(request, result, uncertain),
    chartsCard(job, result),
    driversCard(result, uncertain),
    downloadsCard(job),
  );
}

/** The form above may have been changed since, so the result says what it was solved with. */
function assumptions(job, { uncertainty, risks }) {
  const { model = "deterministic", ...parameters } = uncertainty ?? {};
  const values = Object.entries(parameters).map(
    ([name, value]) => `${PARAMETER_NAMES[name] ?? name} ${figure(value)}`,
  );
  const durations =
    model === "deterministic"
      ? "fixed durations"
      : `${MODEL_NAMES[model] ?? model} durations (${values.join(", ")})`;
  const shared = risks?.length ? ` and ${counted(risks.length, "shared risk")}` : "";
  return `Solved on ${moment(job.finished_at)} with ${durations}${shared}.`;
}

function orderCard({ problem }, { units }, uncertain) {
  const listed = new Map(problem.units.map(({ id }, place) => [id, place + 1]));
  const columns = [
    ["Chance on time", "td.chance", chance],
    ["Due", "td", (unit) => when(unit, "due")],
    ["Start", "td", (unit) => when(unit, "start")],
    ["Finish", "td", (unit) => when(unit, "finish")],
    uncertain && ["P80 finish", "td", (unit) => when(unit, "finish_p80")],
    uncertain && ["P95 finish", "td", (unit) => when(unit, "finish_p95")],
    [uncertain ? "Expected penalty" : "Penalty", "td", (unit) => figure(unit.expected_penalty)],
    ["Place before", "td", (unit) => String(listed.get(unit.id))],
  ].filter(Boolean);
  const head = el(
    "tr",
    {},
    ["Unit", ...columns.map(([name]) => name)].map((name) => el("th", { scope: "col" }, name)),
  );
  const rows = units.map((unit, place) =>
    el(
      "tr",
      {},
      el("th", { scope: "row" }, el("span.place", {}, String(place + 1)), userText(unit.id)),
      columns.map(([, cell, read]) => el(cell, {}, read(unit))),
    ),
  );
  return card(
    "order",
    "The order to work in",
    scroller("Units in order", el("table", {}, el("thead", {}, head), el("tbody", {}, rows))),
    fold(rows, 15, `Show all ${counted(rows.length, "unit")}`),
    uncertain &&
      el(
        "p.hint",
        {},
        "Start and finish are for planned durations. A P80 finish is met in 80 runs out of 100.",
      ),
  );
}

function chance({ due, on_time_probability: share }) {
  if (due == null) return el("span.hint", {}, "no due date");
  const tone = share < 0.495 ? "poor" : share < 0.795 ? "fair" : "good";
  return [el("span", { class: `share ${tone}` }, percent(share)), bar(share, tone)];
}

function driversCard({ drivers, penalty }, uncertain) {
  const title = "What drives the risk";
  const costly = drivers.filter((driver) => driver.expected_saving > 0);
  if (!costly.length) {
    const reason = !uncertain
      ? "Nothing is uncertain in this plan. Choose an uncertainty above to see which stage puts it at risk."
      : penalty.expected === 0
        ? "No simulated run had a penalty, so there is nothing to explain."
        : "No single stage or risk was found to add to the expected penalty.";
    return card("drivers", title, el("p.hint", {}, reason));
  }
  const rows = costly.map(({ kind, id, expected_saving: saving }) =>
    el(
      "li",
      {},
      el("span", {}, userText(id), el("span.tag", {}, kind)),
      bar(saving / costly[0].expected_saving),
      el("strong", {}, figure(saving)),
    ),
  );
  const meaning =
    `How much of the expected penalty of ${figure(penalty.expected)} goes away if a stage keeps its planned ` +
    "durations, or a risk never strikes. The figures overlap, so they do not add up.";
  return card(
    "drivers",
    title,
    el("p.hint", {}, meaning),
    el("ol.drivers", {}, rows),
    fold(rows, 8, `Show all ${counted(rows.length, "driver")}`),
  );
}
