// In words, how two requests differ, so that a comparison does not credit the wrong change.

import { idsOf, listed } from "../format.js";
import { same, spellingsOf } from "../plan/model.js";
import { crewCount, usualAim } from "../plan/words.js";

const butCrews = ({ crews, ...settings }) => settings;
const PARTS = {
  "the listed order": ({ problem }) => idsOf(problem.units),
  "the stages": ({ problem }) => idsOf(problem.stages),
  "the calendar": ({ problem }) => problem.calendar,
  "the penalty terms": ({ problem }) => problem.penalties,
  "the date of the report": ({ problem }) => spellingsOf("now").map((key) => problem[key]),
  "the rules on waiting and passing": ({ problem }) => [problem.no_wait, problem.passing],
  "the uncertainty": ({ uncertainty }) => uncertainty,
  "the risks": ({ risks }) => risks,
  "the weather": ({ weather }) => weather,
  "the pins": ({ search }) => search?.pinned,
  "the aim": (request) => request.search?.objective !== usualAim(request) && request.search?.objective,
  "whether or how it was searched": ({ search }) => search?.algorithm,
};

export function differences(one, other) {
  const found = [];
  const twins = (part) => {
    const theirs = new Map(other.problem[part].map((item) => [item.id, item]));
    return one.problem[part].filter(({ id }) => theirs.has(id)).map((item) => [item, theirs.get(item.id)]);
  };
  for (const [mine, theirs] of twins("stages")) {
    const [crews, otherCrews] = [mine, theirs].map(crewCount);
    if (crews !== otherCrews) found.push(`${crews} against ${otherCrews} crews for ${mine.id}`);
    if (!same(butCrews(mine), butCrews(theirs))) found.push(`the settings of ${mine.id}`);
  }
  const shared = twins("units");
  const changed = shared.filter((pair) => !same(...pair)).map(([{ id }]) => id);
  if (changed.length) found.push(`the figures or progress of unit ${listed(changed, 4)}`);
  if ([one, other].some(({ problem }) => problem.units.length > shared.length))
    found.push("which units there are");
  return [...found, ...Object.keys(PARTS).filter((name) => !same(PARTS[name](one), PARTS[name](other)))];
}
