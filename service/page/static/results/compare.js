// Two jobs side by side.

import { jobPath, json } from "../api.js";
import {
  buttons,
  card,
  el,
  fill,
  fold,
  hint,
  namedRow,
  paragraph,
  select,
  table,
  turns,
  userText,
} from "../dom.js";
import { showError } from "../faults.js";
import { counted, jobName, listed, moment, when } from "../format.js";
import { differences } from "./differences.js";
import { outcomeOf } from "./outcome.js";
import { measures } from "./saving.js";
import { onTime, troubles } from "./trouble.js";

export function compareCard(outcome) {
  const [choice, place] = [el("div.field.wide"), el("div", { "aria-live": "polite" })];
  const nextTurn = turns();
  const show = async (job) => {
    const isLatest = nextTurn();
    fill(place);
    if (!job) return;
    try {
      const parts = await Promise.all(["request", "result"].map((part) => json(jobPath(job.id, part))));
      if (isLatest()) fill(place, sideBySide(outcome, outcomeOf(job, ...parts)));
    } catch (error) {
      if (isLatest()) showError(place, error);
    }
  };
  const offer = ({ jobs }) => {
    const others = jobs.filter(({ id }) => id !== outcome.job.id);
    if (!others.length)
      return fill(
        choice,
        hint("Solve a changed plan, or score your own order, to have something to compare."),
      );
    const choices = [
      ["", "Choose a job"],
      ...others.map((job) => [job.id, `${jobName(job)}, ${moment(job.created_at)}`]),
    ];
    const change = ({ target }) => show(others.find(({ id }) => id === target.value));
    fill(
      choice,
      el("label", { for: "other-job" }, "Compare with"),
      select(choices, "", { id: "other-job", change }),
    );
  };
  json("jobs?status=succeeded").then(offer, (error) => showError(place, error));
  return card("compare", "Side by side", el("div.fields.screen-only", {}, choice), place);
}

function sideBySide(one, other) {
  const both = [one, other];
  const uncertain = one.uncertain || other.uncertain;
  const late = (outcome) => [...troubles(outcome).values()].filter((kind) => kind !== "at risk").length;
  const lines = [...measures(uncertain), ["Units late as planned", (_, outcome) => String(late(outcome))]];
  const values = (read) => both.map((outcome) => read(outcome.result, outcome));
  const rows = lines.map(([name, read]) => namedRow(name, values(read)));
  const changed = differences(one.request, other.request);
  return [
    el("p.verdict", {}, verdict(one, other)),
    paragraph(
      changed.length
        ? `What differs (this job against the other): ${listed(changed, 8)}.`
        : "Both have the same plan and settings.",
    ),
    table(
      "Two jobs",
      ["Measure", "This job", el("span", {}, "The other: ", userText(jobName(other.job)))],
      rows,
    ),
    unitTable(one, other),
  ];
}

function verdict(one, other) {
  if (one.result.currency !== other.result.currency)
    return "The two are not in the same currency, so their penalties cannot be compared.";
  const [mine, theirs] = [one.result.penalty, other.result.penalty];
  const gap = mine.expected - theirs.expected;
  if (!gap) return "Both have the same penalty.";
  // Each job has simulated runs of its own.
  const noise = 2 * Math.hypot(mine.standard_error ?? 0, theirs.standard_error ?? 0);
  const doubt = Math.abs(gap) <= noise ? ", which is within the noise of the simulation" : "";
  return `This job's penalty is ${one.money(Math.abs(gap))} ${gap < 0 ? "lower" : "higher"}${doubt}.`;
}

function unitTable(one, other) {
  const sides = [one, other].map((outcome) => ({
    ...outcome,
    trouble: troubles(outcome),
    units: new Map(outcome.result.units.map((unit, place) => [unit.id, { ...unit, place }])),
  }));
  const ids = [...new Set(sides.flatMap(({ result }) => result.permutation))];
  const facts = [
    ["Position", (unit) => String(unit.place + 1)],
    ["Finish", (unit) => when(unit, "finish")],
    ["On time", (unit, side) => (unit.due == null ? "–" : onTime(unit, side))],
  ];
  const values = (id) =>
    facts.flatMap(([, read]) =>
      sides.map((side) => (side.units.has(id) ? read(side.units.get(id), side) : "–")),
    );
  const rows = ids.map((id) => namedRow(userText(id), values(id)));
  const headers = ["Unit", ...facts.flatMap(([name]) => [`${name}, this job`, `${name}, the other`])];
  const inTrouble = (place) => sides.some(({ trouble }) => trouble.has(ids[place]));
  return [
    table("Units in both jobs", headers, rows),
    buttons(fold(rows, 10, `Compare all ${counted(rows.length, "unit")}`, inTrouble)),
  ];
}
