// The units that are late, given up or likely to be late. None of them is ever folded away.

import { card, el, hint, paragraph, userText } from "../dom.js";
import { findingList } from "../faults.js";
import { chance, counted, figure } from "../format.js";
import { timeUnit } from "../plan/model.js";

const isDone = ({ operations }) =>
  operations.length > 0 && operations.every(({ status }) => status === "done");

/** A chance; yes or no where nothing was left to chance. */
export const onTime = (unit, { uncertain, runs }) =>
  uncertain && !isDone(unit) ? chance(unit.on_time_probability, runs) : unit.on_time_probability ? "yes" : "no";

/** For each unit in trouble, by id: "given up", "late" or "at risk". */
export function troubles({ request, result }) {
  const givenUp = result.warnings.filter(({ code }) => code === "unit_given_up");
  const ids = new Set(givenUp.map(({ path }) => request.problem.units[path.split("/")[3]]?.id));
  // A penalty can run on a day off, when no working time is lost.
  const kindOf = (unit) =>
    ids.has(unit.id)
      ? "given up"
      : unit.tardiness > 0 || unit.penalty > 0
        ? "late"
        : unit.due != null && unit.on_time_probability < 0.495 && "at risk";
  return new Map(result.units.map((unit) => [unit.id, kindOf(unit)]).filter(([, kind]) => kind));
}

export function troubleCard(outcome) {
  const { request, result, uncertain } = outcome;
  const found = troubles(outcome);
  const of = (kind) => result.units.filter(({ id }) => found.get(id) === kind);
  const [givenUp, late, atRisk] = ["given up", "late", "at risk"].map(of);
  const unit = timeUnit(request.problem) ?? "time unit";
  const lateness = ({ tardiness }) =>
    tardiness > 0 ? `${figure(tardiness)} ${unit}${tardiness === 1 ? "" : "s"} late` : "late over days off";
  const group = (units, words, fact) =>
    units.length > 0 && [
      paragraph(words),
      el(
        "ul.units",
        {},
        units.map((each) =>
          el(
            "li",
            {},
            el("strong", {}, /^\d+$/.test(each.id) && "Unit ", userText(each.id)),
            `: ${fact(each)}`,
          ),
        ),
      ),
    ];
  const worstFirst = (units) => units.toSorted((one, other) => other.expected_penalty - one.expected_penalty);
  const others = result.warnings.filter(
    ({ code, path }) => code !== "unit_given_up" && !path.startsWith("/alternatives"),
  );
  const section = card(
    "trouble",
    verdict(result, late.length + givenUp.length, atRisk.length, uncertain),
    group(
      givenUp,
      "Given up: waiting costs them nothing more, as their penalty is capped or 0, so the search let others go first. Pin one, or raise its cap or penalty, if that will not do.",
      lateness,
    ),
    group(
      worstFirst(late),
      uncertain ? "Late even if all goes as planned, the costliest first:" : "Late, the costliest first:",
      lateness,
    ),
    group(
      worstFirst(atRisk),
      "On time as planned, but more likely late than not:",
      (each) => `${onTime(each, outcome)} chance on time`,
    ),
    request.problem.calendar && late.length + givenUp.length > 0 && hint(`Lateness is in working ${unit}s.`),
    findingList("warning", others),
  );
  section.classList.toggle("troubled", found.size > 0);
  return section;
}

function verdict({ units }, late, atRisk, uncertain) {
  if (units.every(({ due }) => due == null)) return "No unit has a due date, so none can be late";
  const are = (count) => (count === 1 ? "is" : "are");
  if (late)
    return `${late} of ${counted(units.length, "unit")} ${are(late)} late${atRisk ? `, and ${atRisk} more ${are(atRisk)} likely to be` : ""}`;
  if (atRisk) return `${atRisk} of ${counted(units.length, "unit")} ${are(atRisk)} likely to be late`;
  return uncertain ? "No unit is late if all goes as planned" : "No unit is late";
}
