// The result, in the order in which a planner asks: what goes wrong, is it worth it, what do I do, and who must know.

import { button, buttons, byId, el, fill } from "../dom.js";
import { counted, idsOf, listed, moment } from "../format.js";
import { patch } from "../patch.js";
import { draft, redraw } from "../plan/model.js";
import { isPriced, penaltyPeriod, spreads } from "../plan/words.js";
import { openRequest } from "../sources/sources.js";
import { alternativesCard } from "./alternatives.js";
import { chartsCard } from "./charts.js";
import { compareCard } from "./compare.js";
import { crewsCard } from "./crews.js";
import { downloadsCard } from "./downloads.js";
import { driversCard } from "./drivers.js";
import { glossaryCard } from "./glossary.js";
import { orderCard } from "./order.js";
import { outcomeOf } from "./outcome.js";
import { savingCard } from "./saving.js";
import { troubleCard } from "./trouble.js";

let shown = null;

export const shownResult = () => shown?.result;

/** `submit` starts a further job, for the cards that offer one. */
export function showResult(job, request, result, submit) {
  shown = { ...outcomeOf(job, request, result), submit };
  const priced = Boolean(result.alternatives?.length);
  const cards = [
    troubleCard,
    priced && alternativesCard,
    savingCard,
    orderCard,
    chartsCard,
    driversCard,
    !priced && alternativesCard,
    compareCard,
    crewsCard,
    downloadsCard,
    glossaryCard,
  ];
  fill(
    byId("result"),
    el("p", { id: "assumptions" }, assumptions(shown)),
    cards.filter(Boolean).map((card) => card(shown)),
  );
  redraw();
}

export function closeResult() {
  shown = null;
  fill(byId("result"));
  redraw();
}

/** Whether the editor holds the plan that the result is about. */
export function drawStanding() {
  if (!shown) return patch(byId("standing"));
  const { job, request } = shown;
  if (draft.job === job.id && !draft.unsolved) return patch(byId("standing"));
  const edited = draft.job === job.id;
  patch(
    byId("standing"),
    el(
      "div.warning",
      {},
      edited
        ? "The plan above has changed since this result. Solve it again to see the effect."
        : "This result is not for the plan in the editor above.",
      buttons(
        button(edited ? "Go back to the plan as it was solved" : "Edit this job's plan instead", () =>
          openRequest(job, request),
        ),
      ),
    ),
  );
}

/** The editor may have been changed since, so the result says what it was solved with. */
function assumptions({ job, request }) {
  const { problem, risks = [], weather = [], search } = request;
  const included = idsOf([...risks, ...weather]);

  return [
    `Solved on ${moment(job.finished_at)}. ${spreads(request)} `,
    included.length > 0 && `Chances and costs include ${listed(included)}. `,
    isPriced(problem)
      ? `Penalties are per ${penaltyPeriod(problem)} late. `
      : `No penalties were given, so each ${penaltyPeriod(problem)} late counts as 1. `,
    search?.pinned > 0 && `${counted(search.pinned, "unit")} pinned.`,
  ];
}
