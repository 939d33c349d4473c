// Changeovers: the time that a crew needs between units of different families.

import { buttons, el, hint, rowHead, table, tableRow, userText } from "../dom.js";
import { listed } from "../format.js";
import { AMOUNT, bind, NUMBER } from "../plan/bindings.js";
import { get, problem, put } from "../plan/model.js";
import { workingUnit } from "../plan/words.js";
import { action, field, fieldCell, fields, panel } from "./fields.js";

const MOST_FAMILIES = 30;

const familiesInUse = () => [...new Set(problem().units.map(({ family, id }) => family ?? id))];
const missingFrom = ({ families }) => familiesInUse().filter((family) => !families.includes(family));

export const changeoversForm = {
  id: "changeovers",
  title: "Changeovers",
  owns: /^\/problem\/stages\/\d+\/changeover/,
  state: () =>
    listed(
      problem()
        .stages.filter(({ changeover }) => changeover)
        .map(({ id, changeover }) =>
          changeover.families?.length && missingFrom(changeover).length
            ? `${id} (its table lacks some families)`
            : id,
        ),
    ) || "None",
  draw() {
    const named = problem().units.some(({ family }) => family);
    return [
      hint(
        `In ${workingUnit(problem())}s, between two units of different families. `,
        named
          ? `The families are ${listed(familiesInUse(), 10)}.`
          : "Each unit is a family of its own, unless the grid's Family column says otherwise.",
      ),
      problem().stages.map(({ id, changeover }, place) => {
        const path = `/problem/stages/${place}/changeover`;
        const state = () =>
          changeover?.families?.length
            ? "By table"
            : changeover?.default > 0
              ? `${changeover.default} each`
              : "None";
        return panel({
          id: `changeovers-${place}`,
          title: userText(id),
          state,
          draw: () => stageForm(path, id),
        });
      }),
    ];
  },
};

function stageForm(path, id) {
  const changeover = get(path);
  const tabled = changeover?.families?.length > 0;
  const missing = tabled ? missingFrom(changeover) : familiesInUse();
  const label = tabled ? `Changeover at ${id} for families not in the table` : `Changeover at ${id}`;
  const fits = missing.length + (changeover?.families?.length ?? 0) <= MOST_FAMILIES;
  const drop = () => ["families", "times", "initial"].forEach((name) => put(`${path}/${name}`, undefined));
  return [
    fields(field(label, bind(`${path}/default`, NUMBER), { placeholder: "0", wide: true })),
    tabled &&
      (changeover.families.length <= MOST_FAMILIES
        ? matrix(path, changeover)
        : hint(
            `The table of ${changeover.families.length} families is kept, but is too large to edit here.`,
          )),
    tabled && missing.length > 0 && el("p.warning", {}, `Not in the table: ${listed(missing)}.`),
    buttons(
      missing.length > 0 &&
        fits &&
        action(tabled ? "Add them to the table" : "Give a time for each pair of families", () =>
          extend(path, missing),
        ),
      tabled && action("Remove the table", drop),
    ),
  ];
}

/** New cells get the time that held without them. */
function extend(path, added) {
  const { families: known = [], times, initial, default: usual = 0 } = get(path) ?? {};
  const families = [...known, ...added];
  put(`${path}/families`, families);
  put(
    `${path}/times`,
    families.map((_, from) => families.map((_, to) => times?.[from]?.[to] ?? (from === to ? 0 : usual))),
  );
  put(
    `${path}/initial`,
    families.map((_, to) => initial?.[to] ?? 0),
  );
}

function matrix(path, { families, default: usual = 0 }) {
  const time = (label, place, otherwise) => {
    const store = (value) => {
      extend(path, []);
      put(`${path}/${place}`, value);
    };
    return fieldCell(label, bind(`${path}/${place}`, AMOUNT, store, get(`${path}/${place}`) ?? otherwise));
  };
  const rows = families.map((before, from) =>
    tableRow(
      rowHead("From ", userText(before)),
      families.map((after, to) =>
        time(`From ${before} to ${after}`, `times/${from}/${to}`, from === to ? 0 : usual),
      ),
    ),
  );
  const first = tableRow(
    rowHead("Before the first unit"),
    families.map((after, to) => time(`Before a first unit of ${after}`, `initial/${to}`, 0)),
  );
  return table(
    `Changeover times of ${get(path.replace(/changeover$/, "id"))}`,
    ["Family", ...families.map((family) => el("span", {}, "To ", userText(family)))],
    [rows, first],
    "form",
  );
}
