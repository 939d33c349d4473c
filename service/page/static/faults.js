// Faults and warnings, each shown beside its cause.

import { el, fill, fold } from "./dom.js";
import { counted } from "./format.js";

/** An error as a list of faults. One without a list, such as an outage, is a single fault. */
export const faultsOf = (error) =>
  error.faults?.length ? error.faults : [{ path: "", message: error.message }];

/** Put a message under a field, and tie it to the field for screen readers. */
export function faultAt(input, message) {
  const field = input.closest(".field");
  const id = `${input.id}-fault`;
  const note =
    document.getElementById(id) ?? field.appendChild(el("p.fault.at-field", { id, role: "alert" }));
  note.append(`${message} `);
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-errormessage", id);
  input.closest("details")?.setAttribute("open", "");
}

export function clearFaults(form) {
  for (const note of form.querySelectorAll(".at-field")) note.remove();
  for (const input of form.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-errormessage");
  }
}

/** A fault may carry `choices`: buttons that settle it. */
export function showFaults(place, faults) {
  fill(place, list("fault", faults));
}

export const showError = (place, error) => showFaults(place, faultsOf(error));

export const warningList = (warnings) => list("warning", warnings);

function list(kind, findings) {
  if (!findings.length) return null;
  // Questions come first, so that folding never hides one behind a run of remarks.
  const sorted = [...findings].sort((one, other) => !one.choices - !other.choices);
  const items = sorted.map(({ message, choices }) =>
    el(`li.${kind}`, {}, message, choices?.length && el("div.buttons", {}, choices)),
  );
  return [el("ul.findings", {}, items), fold(items, 3, `Show all ${counted(items.length, kind)}`)];
}
