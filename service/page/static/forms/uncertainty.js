// How sure the durations are. The service judges the values, so its rules stand in one place.

import { FIELDS, MODEL_PARAMETERS } from "../description.js";
import { el } from "../dom.js";
import { figure } from "../format.js";
import { bind, FACTOR, NUMBER, SHARE } from "../plan/bindings.js";
import { plan, put } from "../plan/model.js";
import { choice, field, fields } from "./fields.js";
import { fitOffers } from "./fit.js";

const MODELS = {
  deterministic: "None: durations hold",
  normal: "Early or late alike (normal)",
  lognormal: "Now and then very late (lognormal)",
  pert: "A range, mostly near the plan (PERT)",
  triangular: "A range, peaking at the plan (triangular)",
  uniform: "Anywhere in a range (uniform)",
  fuzzy: "An expert's range (fuzzy)",
  erlang: "Short work varies most (Erlang)",
  empirical: "As past work turned out (fitted)",
};
const PARAMETERS = {
  cv: ["Spread", SHARE],
  low: ["Shortest (× planned)", FACTOR],
  high: ["Longest (× planned)", FACTOR],
  rate: ["Rate", NUMBER],
  correlation: ["Shared delay", SHARE, "How far tasks run late together."],
};
const DEFAULTS = Object.fromEntries(
  Object.entries(FIELDS.Uncertainty).map(([key, described]) => [key, described.default]),
);

export const USUAL_UNCERTAINTY = { model: "normal", cv: DEFAULTS.cv };

const current = () => ({ ...DEFAULTS, ...plan().uncertainty });
const parametersOf = (model) => MODEL_PARAMETERS[model].filter((name) => name in PARAMETERS);

/** Each model refuses the parameters of the others. */
function chooseModel(model) {
  const kept = Object.entries(plan().uncertainty ?? {}).filter(([name]) =>
    parametersOf(model).includes(name),
  );
  put("/uncertainty", { model, ...Object.fromEntries(kept) });
}

export function uncertaintyForm() {
  const { model } = current();
  const models = Object.entries(MODELS).filter(([name]) => name !== "empirical" || model === name);
  const parameters = parametersOf(model).map((name) => {
    const [label, kind, note] = PARAMETERS[name];
    return field(label, bind(`/uncertainty/${name}`, kind), { placeholder: kind.show(DEFAULTS[name]), note });
  });
  const chosen = choice("/uncertainty/model", models, chooseModel);
  return [
    fields(field("Uncertainty", chosen, { wide: true }), parameters),
    el("p", { id: "model-hint" }, example(current())),
    fitOffers(),
  ];
}

/** What the choice means for work planned at 10. */
function example({ model, cv, low, high, rate, levels, quantiles, source }) {
  if (model === "deterministic")
    return "Every duration is as planned, unless a risk strikes or the weather stops work.";
  if (model === "empirical") {
    const at = levels.findIndex((level) => level >= 0.9);
    const range =
      at < 0
        ? ""
        : ` Over all stages, work planned at 10 takes at most ${figure(10 * quantiles[at])} in ${figure(100 * levels[at])} cases out of 100.`;
    return `${source ? `Fitted to ${source}.` : "Assumed."}${range}`;
  }
  const deviation = model === "erlang" ? Math.sqrt(10 / rate) : 10 * cv;
  const ranged = parametersOf(model).includes("low");
  const [least, most] = ranged ? [10 * low, 10 * high] : [Math.max(0, 10 - deviation), 10 + deviation];
  if (!Number.isFinite(least + most) || least > most) return "";
  const often = ranged ? "" : " in about two cases out of three";
  return `Assumed: work planned at 10 takes between ${figure(least)} and ${figure(most)}${often}.`;
}
