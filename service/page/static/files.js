// The files of a job: charts to look at, and exports to keep.

import { jobFile } from "./api.js";
import { button, card, el, fill, scroller } from "./dom.js";
import { showError, showFaults } from "./faults.js";
import { jobName } from "./format.js";

const CHARTS = [
  ["gantt.svg", "Gantt chart", "Each unit's operations over time, with due dates and the critical path."],
  [
    "flowline.svg",
    "Flowline",
    "Each crew's way through the units. Gaps between lines are time that units stand idle.",
  ],
];
const DOWNLOADS = [
  ["schedule.xlsx", "Workbook"],
  ["schedule.csv", "CSV"],
  ["gantt.svg", "Gantt chart"],
  ["flowline.svg", "Flowline"],
  ["result", "Result (JSON)"],
  ["request", "Request (JSON)"],
];
// More would stall a phone for seconds, so such charts wait until they are asked for.
const MOST_OPERATIONS = 20_000;

const addresses = [];

export function chartsCard(job, result) {
  for (const address of addresses.splice(0)) URL.revokeObjectURL(address);
  const large = result.units.length * result.stages.length > MOST_OPERATIONS;
  const figures = CHARTS.map(([file, title, meaning]) => {
    const place = el("div");
    const draw = () => drawChart(place, job, file, title, draw);
    if (large) fill(place, button(`Draw this large ${title}`, draw));
    else draw();
    return el("figure", {}, el("figcaption.hint", {}, meaning), place);
  });
  return card("charts", "Charts", figures);
}

async function drawChart(place, job, file, title, again) {
  fill(place, el("p.hint", {}, "Drawing…"));
  try {
    const src = URL.createObjectURL(await jobFile(job.id, file));
    addresses.push(src);
    const image = el("img", { src, alt: `${title}. The table above and the workbook hold its figures.` });
    await image.decode();
    const frame = scroller(title, image);
    const toggle = () => {
      enlarge.setAttribute("aria-pressed", frame.classList.toggle("enlarged"));
      // A flowline begins at the bottom, and its top left corner is empty.
      if (file === "flowline.svg") frame.scrollTop = frame.scrollHeight;
    };
    const enlarge = button("Enlarge", toggle, { class: "enlarge", "aria-pressed": "false" });
    fill(place, enlarge, frame);
    new ResizeObserver(() => (enlarge.hidden = place.clientWidth >= image.naturalWidth)).observe(place);
  } catch (error) {
    showFaults(place, [{ message: error.message, choices: [button("Try again", again)] }]);
  }
}

export function downloadsCard(job) {
  const faults = el("div", { role: "alert" });
  const buttons = DOWNLOADS.map(([file, label], place) =>
    button(label, (event) => download(job, file, event.target, faults), { class: place ? null : "primary" }),
  );
  return card("downloads", "Download", el("div.buttons", {}, buttons), faults);
}

async function download(job, file, trigger, faults) {
  if (trigger.ariaBusy) return;
  trigger.ariaBusy = "true";
  fill(faults);
  try {
    const href = URL.createObjectURL(await jobFile(job.id, file));
    addresses.push(href);
    const stem =
      jobName(job)
        .replace(/[^\p{L}\p{N}]+/gu, "-")
        .slice(0, 60)
        .replace(/^-|-$/g, "") || "plan";
    el("a", { href, download: `${stem}-${file.includes(".") ? file : `${file}.json`}` }).click();
  } catch (error) {
    showError(faults, error);
  } finally {
    trigger.ariaBusy = null;
  }
}
