// The stages: their names, crews and waits, and the rules by which units go through them.

import { FIELDS } from "../description.js";
import { buttons, cell, el, hint, table, tableRow } from "../dom.js";
import { listed } from "../format.js";
import { bind, bindMoment, NUMBER, TEXT } from "../plan/bindings.js";
import { problem, put, timeUnit } from "../plan/model.js";
import { addStage, moveStageUp, removeStage, renameStage } from "../plan/stages.js";
import { action, choice, field, fieldCell, fields, rowAction, tick } from "./fields.js";

const PASSING = [
  ["", "If a stage has several crews"],
  ["true", "Yes"],
  ["false", "No"],
];

export const stagesForm = {
  id: "stages",
  title: "Stages, crews and waits",
  owns: /^\/problem\/(stages(?!\/\d+\/(changeover|calendar))|no_wait|passing)/,
  state() {
    const facts = problem().stages.flatMap(({ id, crews, lag_after, lag_counts, continuous }) => [
      crews > 1 && `${id}: ${crews} crews`,
      lag_after > 0 && `wait of ${lag_after} ${lagUnit(lag_counts)} after ${id}`,
      continuous && `${id} without breaks`,
    ]);
    return (
      listed([...facts, problem().no_wait && "units never wait"].filter(Boolean), 4) ||
      "One crew each, no waits"
    );
  },
  draw() {
    const dated = problem().calendar;
    const headers = [
      "Stage",
      "Crews",
      "Wait after",
      dated && "The wait counts",
      "Available from",
      "No idle time",
      "Change",
    ];
    const store = (value) => put("/problem/passing", value && value === "true");
    return [
      hint("A wait, such as curing or drying, holds up the unit but not the crew."),
      table("Stages", headers, problem().stages.map(stageRow), "form"),
      buttons(action("Add a stage", addStage)),
      fields(
        field("Units may pass each other", choice("/problem/passing", PASSING, store), { wide: true }),
        el("div.field.wide", {}, tick("A unit, once begun, never waits for a crew", "/problem/no_wait")),
      ),
    ];
  },
};

function lagUnit(counts) {
  const unit = timeUnit();
  if (!unit) return "time units";
  return `${counts !== "elapsed" ? "working" : unit === "day" ? "calendar" : "elapsed"} ${unit}s`;
}

function stageRow({ id }, place) {
  const path = `/problem/stages/${place}`;
  const counts = ["working", "elapsed"].map((value) => [value, lagUnit(value)]);
  return tableRow(
    fieldCell(
      `Name of stage ${place + 1}`,
      bind(`${path}/id`, TEXT, (name) => renameStage(place, name)),
      { class: "long" },
    ),
    fieldCell(`Crews of ${id}`, bind(`${path}/crews`, NUMBER), { placeholder: FIELDS.Stage.crews.default }),
    fieldCell(`Wait after ${id}`, bind(`${path}/lag_after`, NUMBER), { placeholder: "0" }),
    problem().calendar &&
      fieldCell(`What counts as waiting after ${id}`, choice(`${path}/lag_counts`, counts)),
    fieldCell(`${id} is available from`, bindMoment(path, "available_from", 0), {
      class: "long",
      placeholder: "The start",
    }),
    cell(tick("", `${path}/continuous`, { "aria-label": `${id} works without idle time` })),
    cell(
      rowAction("Remove", `stage ${id}`, () => removeStage(place)),
      place > 0 && rowAction("Move up", `stage ${id}`, () => moveStageUp(place)),
    ),
  );
}
