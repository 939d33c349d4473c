// Spreads from records of past work: the planner's own, or public ones to start with.

import { json } from "../api.js";
import { button, buttons, el, hint, namedRow, paragraph, table } from "../dom.js";
import { findingList } from "../faults.js";
import { chance, counted } from "../format.js";
import { edit, plan, put, redraw, same } from "../plan/model.js";
import { FIT_OPTIONS } from "../sources/options.js";
import { Reading } from "../sources/reading.js";

let startingPoint = null;
let outage = "";
let records = null;

const isInUse = (fit) => fit && same(fit.uncertainty.quantiles, plan().uncertainty?.quantiles);
const use = (fit) => edit(() => put("/uncertainty", structuredClone(fit.uncertainty)));

export async function loadStartingPoint() {
  try {
    [startingPoint, outage] = [await json("fits/construction"), ""];
  } catch (error) {
    outage = error.message;
  }
  redraw();
}

async function useStartingPoint() {
  if (!startingPoint) await loadStartingPoint();
  records = null;
  if (startingPoint) use(startingPoint);
}

function openRecords({ target }) {
  const [file] = target.files;
  if (!file) return;
  const reading = new Reading("fits", FIT_OPTIONS, file, (fit) => reading === records && use(fit));
  records = reading;
  reading.read().then(() => (target.value = "")); // So that the same file can be chosen again once it is mended.
}

export const isFitting = () => Boolean(records?.busy);

export function fitOffers() {
  const own = [
    el("input.unseen", {
      id: "records",
      type: "file",
      accept: ".xlsx,.xlsm,.csv,.tsv,.txt,.json",
      change: openRecords,
    }),
    el("label.button", { for: "records" }, "Fit my own records"),
  ];
  const fit = [records?.answer, startingPoint].find(isInUse);
  return [
    el(
      "div.offer",
      {},
      !fit &&
        paragraph(
          el("strong", {}, "A guessed spread tends to promise too much. "),
          "Past work is a better guide.",
        ),
      buttons(
        button("Use public construction records", useStartingPoint, {
          "aria-pressed": String(Boolean(isInUse(startingPoint))),
        }),
        own,
      ),
      hint(
        startingPoint && `Source: ${startingPoint.uncertainty.source}. `,
        outage && `${outage} `,
        "Your own records need a row for each task, with its planned and its actual duration or dates.",
      ),
    ),
    records &&
      el(
        "div",
        { id: "fit" },
        el(
          "p",
          { role: "status" },
          el("strong", {}, records.name),
          records.busy ? ": fitting…" : records.answer ? " was fitted." : " cannot be fitted yet.",
        ),
        records.questions(),
        records.answer && columns(records.answer),
        records.answer &&
          !isInUse(records.answer) &&
          buttons(button("Use this fit", () => use(records.answer))),
        records.optionsForm(),
      ),
    fit &&
      el(
        "div",
        { id: "backtest" },
        backtest(fit.backtest),
        fit === startingPoint ? findingList("warning", fit.warnings) : records.warnings(),
      ),
  ];
}

const columns = ({ columns = [] }) =>
  columns.length > 0 &&
  hint(
    `Read as: ${columns.map(({ column, header, role }) => `${role.replace("_", " ")} from ${column} (${header})`).join(", ")}.`,
  );

function backtest({ left_out, stretches, tasks }) {
  const trial = stretches ?? tasks;
  if (!trial) return hint("There are too few records to test how well this fit foresees work.");
  const held = ({ share, low, high }) => `${chance(share)} (${chance(low)} to ${chance(high)})`;
  const rows = [50, 80, 95].map((level) =>
    namedRow(`${level} times in 100`, [held(trial.fitted[`p${level}`]), held(trial.default[`p${level}`])]),
  );
  const tested = stretches
    ? `${trial.count.toLocaleString("en")} stretches of ten tasks`
    : counted(trial.count, "task");
  return [
    table(
      "Test of the fit",
      ["A date that should hold", "Held with this fit", "Held with the default guess"],
      rows,
    ),
    hint(
      `Tested on ${tested} from ${left_out === "projects" ? "projects" : "later work"} that the fit had not seen. In brackets: where the true share is likely to lie.`,
    ),
  ];
}
