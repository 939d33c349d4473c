// Whether one more crew pays: the job that asks, and the ranking that answers.

import {
  busily,
  button,
  buttons,
  byId,
  card,
  cell,
  el,
  fill,
  hint,
  rowHead,
  table,
  tableRow,
  userText,
} from "../dom.js";
import { findingList, showError } from "../faults.js";
import { counted, listed, when } from "../format.js";
import { draft, edit, problem, solvedAs } from "../plan/model.js";
import { crewCount, nameWith } from "../plan/words.js";
import { OTHER_PLAN } from "./outcome.js";

const [MOST_ALTERNATIVES, MOST_CREWS] = [20, 32];
const [AUTOMATIC_SECONDS, MOST_UNASKED_SECONDS, MOST_SECONDS] = [60, 120, 600];

/** The stages to try, the busiest first, and in words those that are left out. */
function candidates({ stages, units }) {
  const loads = stages.map((stage, at) => ({
    ...stage,
    crews: crewCount(stage),
    load: units.reduce((sum, unit) => sum + unit.durations[at], 0) / crewCount(stage),
  }));
  const able = loads.filter(({ continuous, crews, load }) => !continuous && crews < MOST_CREWS && load > 0);
  const tried = able.sort((one, other) => other.load - one.load).slice(0, MOST_ALTERNATIVES);
  const reason = ({ continuous, crews, load }) =>
    continuous
      ? "works without idle time"
      : crews >= MOST_CREWS
        ? "has the most crews possible"
        : load
          ? "is among the least busy"
          : "has no work";
  return [
    tried,
    loads.filter((stage) => !tried.includes(stage)).map((stage) => `${stage.id} (${reason(stage)})`),
  ];
}

/** The searches share the job's time, so each should get what the plan had alone. Undefined leaves it to the service. */
function secondsFor({ request, result }, stages) {
  const given = request.search?.time_limit;
  const each = (given ?? result.search.elapsed_seconds) / (1 + (result.alternatives?.length ?? 0));
  const seconds = Math.min(
    Math.ceil(each * (stages.length + 1)),
    given ? MOST_SECONDS : MOST_UNASKED_SECONDS,
  );
  return given || seconds > AUTOMATIC_SECONDS ? seconds : undefined;
}

async function tryCrews({ job, request: { webhook, ...request }, submit }, stages, seconds) {
  const alternatives = stages.map(({ id, crews }) => ({
    id: `${id.slice(0, 80)}: ${crews + 1} crews`,
    stages: [{ id, crews: crews + 1 }],
  }));
  const { algorithm, time_limit: given, ...search } = request.search ?? {};
  const asked = {
    ...request,
    name: nameWith(request, "one more crew"),
    alternatives,
    problem: { ...request.problem, ...(request.problem.no_wait && { passing: false }) },
  };
  const within = (time_limit) => submit({ ...asked, search: { ...search, time_limit } });
  const id = await within(seconds).catch((error) => {
    if (!error.faults?.some(({ path }) => path === "/search/time_limit")) throw error;
    return within(given); // The service's own limit is lower.
  });
  if (draft.job === job.id && !draft.unsolved) solvedAs(id);
}

export function alternativesCard(outcome) {
  const { request, result } = outcome;
  const [stages, leftOut] = candidates(request.problem);
  const faults = el("div", { role: "alert" });
  const seconds = secondsFor(outcome, stages);
  const ask = busily(() => tryCrews(outcome, stages, seconds).catch((error) => showError(faults, error)));
  const priced = result.alternatives?.length > 0;
  const tried = priced && request.name?.endsWith("(one more crew)");
  const section = card(
    "alternatives",
    priced && !tried ? "What each option would save" : "Would one more crew pay?",
    priced
      ? ranking(outcome, faults)
      : hint(
          "Plans the work anew with one more crew at each stage in turn, and ranks the savings. ",
          `It takes up to ${counted(seconds ?? AUTOMATIC_SECONDS, "second")}.`,
        ),
    !tried && stages.length > 0 && buttons(button("Try one more crew at each stage", ask)),
    (tried || !priced) && leftOut.length > 0 && hint(`Not tried: ${listed(leftOut)}.`),
    faults,
  );
  section.classList.toggle("screen-only", !priced);
  return section;
}

function ranking({ job, request, result, uncertain, money }, faults) {
  const asked = new Map(request.alternatives.map((each) => [each.id, each]));
  const costed = request.alternatives.some(({ cost }) => cost > 0);
  const isClear = ({ expected_saving: saving, standard_error: error }) => saving > 2 * (error ?? 0);
  const adopt = ({ stages }) => {
    if (draft.job !== job.id) return fill(faults, hint(OTHER_PLAN));
    edit(() => {
      for (const { id, crews } of stages)
        Object.assign(problem().stages.find((stage) => stage.id === id) ?? {}, { crews });
      return `The plan now has ${listed(stages.map(({ id, crews }) => `${crews} crews for ${id}`))}. Solve it again.`;
    });
    byId("solve").focus();
  };
  const rows = result.alternatives.map((each) => {
    const { cost = 0, stages = [] } = asked.get(each.id);
    const onlyCrews =
      stages.length > 0 && stages.every(({ crews, duration_factor = 1 }) => crews && duration_factor === 1);
    return tableRow(
      rowHead(userText(each.id), !isClear(each) && el("span.tag", {}, "no clear saving")),
      el("td.new", {}, money(each.expected_saving)),
      uncertain && cell(each.standard_error == null ? "–" : `± ${money(2 * each.standard_error)}`),
      costed && [cell(money(cost)), el("td.new", {}, money(each.net_saving))],
      cell(money(each.penalty.expected)),
      cell(when(each.makespan, "nominal")),
      cell(
        onlyCrews &&
          button("Use", () => adopt({ stages }), { class: "link", "aria-label": `Use ${each.id}` }),
      ),
    );
  });
  const [best] = result.alternatives;
  const pays = isClear(best) && best.net_saving > 0;
  const headers = [
    "Option",
    uncertain ? "Saves on average" : "Saves",
    uncertain && "Give or take",
    costed && ["Cost", "Saving less cost"],
    "Penalty left",
    "End as planned",
    el("span.screen-only", {}, "In my plan"),
  ];
  return [
    el(
      "p.verdict",
      {},
      pays
        ? [
            "“",
            userText(best.id),
            `” saves most: ${money(best.net_saving)}${costed ? " after its cost" : ". It pays if it costs less than that"}.`,
          ]
        : "None of these clearly pays.",
    ),
    table("Options by saving", headers, rows),
    hint(
      `Savings are in penalties only, against this result's ${money(result.penalty.expected)}, and do not add up. `,
      uncertain && "“Give or take” covers the simulation alone. ",
      "A small difference between options may be the luck of the search.",
    ),
    findingList(
      "warning",
      result.warnings.filter(({ path }) => path.startsWith("/alternatives")),
    ),
  ];
}
