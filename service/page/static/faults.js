// Faults and warnings, each shown beside its cause.

import { buttons, el, fill } from "./dom.js";
import { counted } from "./format.js";

/** An error as a list of faults. One without a list, such as an outage, is a single fault. */
export const faultsOf = (error) =>
  error.faults?.length ? error.faults : [{ path: "", message: error.message }];

/** The attributes that tie the input with this `id` to its `faultNote`, for screen readers. */
export const faultMarks = (id, fault) =>
  fault ? { "aria-invalid": "true", "aria-errormessage": `${id}-fault` } : {};

export const faultNote = (id, fault) => fault && el("p.fault", { id: `${id}-fault`, role: "alert" }, fault);

/** A fault may carry `choices`: buttons that settle it. */
export function showFaults(place, faults) {
  fill(place, findingList("fault", faults));
}

export const showError = (place, error) => showFaults(place, faultsOf(error));

/** Questions come first. A long run of remarks is put away, but never a question. */
export function findingList(kind, findings) {
  if (!findings.length) return null;
  const sorted = [...findings].sort((one, other) => !one.choices - !other.choices);
  const items = sorted.map(({ message, choices }) =>
    el(`li.${kind}`, {}, message, choices?.length && buttons(choices)),
  );
  const shown =
    items.length > 8 ? Math.max(5, findings.filter(({ choices }) => choices).length) : items.length;
  const rest = items.slice(shown);
  const summary = el("summary", {}, counted(rest.length, `more ${kind}`));
  return [
    el("ul.findings", {}, items.slice(0, shown)),
    rest.length > 0 && el("details.rest", {}, summary, el("ul.findings", {}, rest)),
  ];
}
