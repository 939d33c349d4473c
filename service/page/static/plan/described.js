// Finding the fields of a request by what the service's model says of them.

import { FIELDS } from "../description.js";

/** The keys of those fields of a `kind`, such as "Stage", that pass the `test`. */
export const keysOf = (kind, test) => Object.keys(FIELDS[kind]).filter((key) => test(FIELDS[kind][key]));

/** Whether the field, or one within it, has one of the `dimensions`. */
export const holds = (field, dimensions) =>
  dimensions.includes(field.dimension) ||
  Object.values(FIELDS[field.kind] ?? {}).some((inner) => holds(inner, dimensions));

/** Each field that `holds` one of the `dimensions`, with or without a value, in `owners` and all their parts. */
export function* fieldsIn(owners, dimensions, kind = "Request") {
  for (const key of keysOf(kind, (field) => holds(field, dimensions))) {
    const field = FIELDS[kind][key];
    for (const owner of owners) yield { owner, key, field };
    const parts = field.kind in FIELDS ? owners.flatMap((owner) => owner[key] ?? []) : [];
    if (parts.length) yield* fieldsIn(parts, dimensions, field.kind);
  }
}
