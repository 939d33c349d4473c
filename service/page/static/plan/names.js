// The names by which parts of the plan refer to each other.

import { FIELDS } from "../description.js";
import { idsOf, listed } from "../format.js";
import { fieldsIn, keysOf } from "./described.js";
import { plan, put, Refusal } from "./model.js";

/** The lists beside the problem, such as the risks. */
export const REQUEST_LISTS = keysOf("Request", ({ isList }) => isList);

export function freeName(items = [], noun) {
  const taken = new Set(idsOf(items));
  let number = items.length + 1;
  while (taken.has(`${noun} ${number}`)) number++;
  return `${noun} ${number}`;
}

/** Two of one name would share each other's risks and progress from then on. */
export function requireFreeName(items, id, noun) {
  if (!id) throw new Refusal(`A ${noun} needs a name.`);
  if (items.some((item) => item.id === id)) throw new Refusal(`Another ${noun} is called “${id}”.`);
}

/** Wherever the plan refers to a "stage" or a "unit", as `noun` says. */
export function renameReferences(noun, old, id) {
  const renamed = (name) => (name === old ? id : name);
  for (const { owner, key, field } of fieldsIn([plan()], [noun])) {
    if (field.dimension !== noun || !owner[key]) continue;
    owner[key] = Array.isArray(owner[key]) ? owner[key].map(renamed) : renamed(owner[key]);
  }
}

/**
 * Keep only the stages or units that `exist` in each list that refers to them. An empty list would mean all of
 * them, so a risk or the like that is left with none goes too. Returns the names of those.
 */
export function narrowScopes(request, noun, exists) {
  const emptied = new Set();
  for (const { owner, key, field } of fieldsIn([request], [noun])) {
    // A list holds either names, or items whose id is such a name, as the changes of an alternative are.
    const { dimension } = FIELDS[field.kind]?.id ?? field;
    if (dimension !== noun || !field.isList || !owner[key]?.length) continue;
    owner[key] = owner[key].filter((each) => exists(each.id ?? each));
    if (!owner[key].length) emptied.add(owner);
  }
  const gone = REQUEST_LISTS.flatMap((list) => request[list] ?? []).filter((entry) => emptied.has(entry));
  for (const list of REQUEST_LISTS) {
    const kept = request[list]?.filter((entry) => !emptied.has(entry));
    put(`/${list}`, kept?.length ? kept : undefined, request);
  }
  return gone.map(({ id }) => `“${id}”`);
}

/** Returns a remark on what else went. */
export function dropFromScopes(noun, id) {
  const gone = narrowScopes(plan(), noun, (each) => each !== id);
  return gone.length ? `So was ${listed(gone)}, which applied to nothing else.` : "";
}
