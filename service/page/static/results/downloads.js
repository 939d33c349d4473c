// Handing out: paper, and the files of a job.

import { blob, jobPath } from "../api.js";
import { busily, button, buttons, card, checkbox, el, fill, hint } from "../dom.js";
import { showError } from "../faults.js";
import { jobName } from "../format.js";
import { crewPages } from "./crews.js";

const FILES = [
  ["schedule.xlsx", "Workbook"],
  ["schedule.xml", "MS Project"],
  ["schedule.csv", "CSV"],
  ["gantt.svg", "Gantt chart"],
  ["flowline.svg", "Flowline"],
  ["request.xlsx", "Plan to edit (XLSX)"],
  ["result", "Result (JSON)"],
  ["request", "Request (JSON)"],
];
const KEPT_FOR_MS = 60_000;

export function downloadButton(label, path, name, faults, attributes) {
  const save = async () => {
    fill(faults);
    try {
      const href = URL.createObjectURL(await blob(path));
      el("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEPT_FOR_MS);
    } catch (error) {
      showError(faults, error);
    }
  };
  return button(label, busily(save), attributes);
}

export function downloadsCard(outcome) {
  const { job, request } = outcome;
  const [faults, pages] = [el("div", { role: "alert" }), el("div", { id: "crew-pages" })];
  const stem =
    jobName(job)
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .slice(0, 60)
      .replace(/^-|-$/g, "") || "plan";
  const dated = Boolean(request.problem.calendar);
  const files = FILES.filter(([file]) => dated || file !== "schedule.xml").map(([file, label]) =>
    downloadButton(
      label,
      jobPath(job.id, file),
      `${stem}-${file.includes(".") ? file : `${file}.json`}`,
      faults,
    ),
  );
  const change = ({ target }) => fill(pages, target.checked && crewPages(outcome));
  const withCrews = checkbox("With a page for each crew", { change });
  return [
    card(
      "downloads",
      "Hand out",
      buttons(
        button("Print", () => print(), { class: "primary" }),
        withCrews,
      ),
      el("p.label", {}, "Download"),
      buttons(files),
      !dated &&
        hint("A file for MS Project needs a calendar. Give the plan a start date, and solve it again."),
      faults,
    ),
    pages,
  ];
}
