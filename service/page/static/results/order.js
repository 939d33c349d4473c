// The order to work in, with each unit's dates and chance.

import { bar, button, buttons, card, el, fold, hint, numberedRow, table, userText } from "../dom.js";
import { counted, when } from "../format.js";
import { draft, edit } from "../plan/model.js";
import { adoptOrder } from "../plan/units.js";
import { OTHER_PLAN } from "./outcome.js";
import { onTime, troubles } from "./trouble.js";

export function orderCard(outcome) {
  const { job, request, result, uncertain, money } = outcome;
  const before = new Map(request.problem.units.map(({ id }, place) => [id, place + 1]));
  const trouble = troubles(outcome);
  const columns = [
    [uncertain ? "Chance on time" : "On time", (unit) => chanceOf(unit, outcome)],
    ["Due", (unit) => when(unit, "due")],
    ["Start", (unit) => when(unit, "start")],
    ["Finish", (unit) => when(unit, "finish")],
    uncertain && ["Likely done by (P80)", (unit) => when(unit, "finish_p80")],
    uncertain && ["Very likely by (P95)", (unit) => when(unit, "finish_p95")],
    [uncertain ? "Average penalty" : "Penalty", (unit) => money(unit.expected_penalty)],
    ["Position before", (unit) => String(before.get(unit.id))],
  ].filter(Boolean);
  const rows = result.units.map((unit, place) => {
    const tags = [
      trouble.has(unit.id) && el("span.tag.failed", {}, trouble.get(unit.id)),
      place < request.search?.pinned && el("span.tag", {}, "pinned"),
    ];
    const values = columns.map(([, read]) => read(unit));
    return numberedRow(place, [userText(unit.id), tags], values);
  });
  const said = el("p.hint", { role: "status" });
  const adopt = () => {
    if (draft.job !== job.id) return said.replaceChildren(OTHER_PLAN);
    edit(() => adoptOrder(result.permutation));
    said.replaceChildren("The grid above now has this order.");
  };
  const differs = result.units.some(({ id }, place) => before.get(id) !== place + 1);
  return card(
    "order",
    "The order to work in",
    table(
      "Units in order",
      ["Position", "Unit", ...columns.map(([name]) => name)],
      rows,
      request.problem.calendar?.working_hours ? "timed" : "",
    ),
    uncertain &&
      hint(
        "Start and finish hold if all goes as planned. The likely date is met 80 times in 100, and the very likely one 95 times.",
      ),
    buttons(
      fold(rows, 25, `Show all ${counted(rows.length, "unit")}`, (place) =>
        trouble.has(result.units[place].id),
      ),
      differs && button("Make this my current order", adopt),
    ),
    said,
  );
}

function chanceOf(unit, outcome) {
  if (unit.due == null) return el("span.hint", {}, "no due date");
  const share = unit.on_time_probability;
  const tone = share < 0.495 ? "poor" : share < 0.795 ? "fair" : "good";
  const words = el("span", { class: `share ${tone}` }, onTime(unit, outcome));
  return [words, outcome.uncertain && bar(share, tone)];
}
