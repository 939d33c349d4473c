// The service takes a request in many spellings. The forms need only one.

import { FIELDS } from "../description.js";
import { keysOf } from "./described.js";

const keysWhere = (test) => new Set(Object.keys(FIELDS).flatMap((kind) => keysOf(kind, test)));
const CHOICES = keysWhere(({ isChoice, dimension }) => isChoice || dimension === "weekday");
const FLAGS = keysWhere(({ kind }) => kind === "bool");
const NAMES = keysWhere(({ dimension }) => ["id", "stage", "unit"].includes(dimension));
for (const key of ["family", "families", "name", "currency"]) NAMES.add(key);
// A seed may have more digits than a number of JavaScript holds.
const TEXTS = keysWhere(({ kind }) => kind === "str" || kind === "date")
  .add("url")
  .add("seed");

/** The same request without nulls, with names as text, numbers as numbers and choices in small letters. */
export function respelled(value, key = "") {
  if (Array.isArray(value)) return value.map((each) => respelled(each, key));
  if (typeof value === "object") {
    const given = Object.entries(value).filter(
      ([name, each]) => each !== null && (each !== "" || name === "id"),
    );
    return Object.fromEntries(given.map(([name, each]) => [name, respelled(each, name)]));
  }
  if (NAMES.has(key)) return String(value);
  if (FLAGS.has(key)) return /true|1/i.test(value);
  if (typeof value !== "string") return value;
  if (CHOICES.has(key)) return value.trim().toLowerCase();
  const isText = TEXTS.has(key) || key.endsWith("_at") || !value.trim() || !Number.isFinite(Number(value));
  return isText ? value.trim() : Number(value);
}
