// Each crew's list: its units in the order in which it takes them.

import { card, el, fill, hint, labelled, numberedRow, select, table, userText } from "../dom.js";
import { figure, jobName, moment, when } from "../format.js";
import { crewCount, workingUnit } from "../plan/words.js";

const STATUSES = { done: "done", under_way: "under way", planned: "to do" };

function crewsOf({ request, result }) {
  const stages = new Map(
    request.problem.stages.map((stage) => [
      stage.id,
      Array.from({ length: crewCount(stage) }, (_, at) => ({
        name: crewCount(stage) > 1 ? `${stage.id}, crew ${at + 1}` : stage.id,
        work: [],
      })),
    ]),
  );
  for (const unit of result.units)
    for (const work of unit.operations)
      stages.get(work.stage)[(work.crew ?? 1) - 1].work.push({ ...work, unit });
  const crews = [...stages.values()].flat().filter(({ work }) => work.length);
  for (const { work } of crews) work.sort((one, other) => one.start - other.start);
  return crews;
}

function list({ name, work }, { request: { problem } }) {
  const families = new Map(problem.units.map(({ id, family }) => [id, family]));
  const columns = [
    work.some(({ unit }) => families.get(unit.id)) && [
      "Family",
      ({ unit }) => userText(families.get(unit.id) ?? ""),
    ],
    work.some(({ changeover }) => changeover) && [
      `Changeover before (${workingUnit(problem)}s)`,
      ({ changeover }) => (changeover ? figure(changeover) : "–"),
    ],
    ["Start", (each) => when(each, "start")],
    ["Finish", (each) => when(each, "finish")],
    ["Unit due", ({ unit }) => when(unit, "due")],
    work[0].status && ["Status", ({ status }) => STATUSES[status]],
  ].filter(Boolean);
  const values = (each) => columns.map(([, read]) => read(each));
  const rows = work.map((each, place) => numberedRow(place, userText(each.unit.id), values(each)));
  return table(`The list of ${name}`, ["Turn", "Unit", ...columns.map(([title]) => title)], rows, "numbered");
}

export function crewsCard(outcome) {
  const crews = crewsOf(outcome);
  const place = el("div");
  const change = ({ target }) => fill(place, target.value && list(crews[target.value], outcome));
  const choices = [["", "Choose a crew"], ...crews.map(({ name }, at) => [String(at), name])];
  const choice = labelled("Show the list of", select(choices, "", { id: "crew", change }), { wide: true });
  return card("crews", "Each crew's list", el("div.fields", {}, choice), place);
}

/** For printing: a page for each crew, which makes sense when it is handed over alone. */
export const crewPages = (outcome) =>
  crewsOf(outcome).map((crew) =>
    el(
      "section.crew-page",
      {},
      el("h3", {}, userText(crew.name)),
      hint(
        userText(jobName(outcome.job)),
        `, planned on ${moment(outcome.job.finished_at)}. The dates hold if all goes as planned.`,
      ),
      list(crew, outcome),
    ),
  );
