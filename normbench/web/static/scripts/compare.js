import { get, post } from "./api.js";
import { $, aside, el, fill, handler, option, percent, showProblem, withSpans } from "./dom.js";
import { JobPanel } from "./jobs.js";
import { markClasses } from "./models.js";
import { located } from "./offsets.js";
import { drawUploads } from "./uploads.js";

const STATES = { "to download": " (will be downloaded)", offline: " (not on disk, and downloads are off)" };

const comparisons = new JobPanel("comparison", $("compare-job"), $("compare-start"));
const trainings = new JobPanel("side by side", $("sentence-job"), $("sentence-start"));

const ticked = (id) => [...$(id).querySelectorAll(":checked")].map((box) => box.value);
const checkbox = (value, checked, disabled = false) => el("input", { type: "checkbox", value, checked, disabled });

function drawDatasets(datasets, chosen) {
  const choice = ({ id, name, description, state }) =>
    el("label", {}, checkbox(id, chosen.includes(id), state === "offline"), name, aside(description + (STATES[state] ?? "")));
  const usable = (dataset) => Number(dataset.state !== "offline");
  fill($("datasets"), datasets.toSorted((a, b) => usable(b) - usable(a)).map(choice));
  drawUploads(datasets.filter((dataset) => dataset.is_upload));
}

function chosen() {
  const [datasets, methods] = [ticked("datasets"), ticked("methods")];
  if (!datasets.length) throw new Error("Tick a dataset, or upload your own pairs.");
  if (!methods.length) throw new Error("Tick at least one method.");
  return { datasets, methods };
}

function drawReport({ id }) {
  if ($("report-frame").src.includes(id)) return;
  $("report-frame").src = $("report-open").href = $("report-html").href = `/reports/${id}.html`;
  $("report-csv").href = `/reports/${id}.csv`;
  $("report").hidden = false;
}

async function resumeComparison() {
  const { running, done } = await comparisons.existing();
  if (done) drawReport(done);
  const ended = running && (await comparisons.follow(running));
  if (ended) drawReport(ended);
}

async function resumeTraining() {
  const { running } = await trainings.existing();
  if (running) await trainings.follow(running);
}

function drawSentence(text, results) {
  const mark = (change) =>
    el("span", { className: markClasses(change), title: `${change.original}: ${percent(change.confidence)} sure` }, change.replacement);
  const row = (name, content) => el("tr", {}, el("th", { scope: "row" }, name), el("td", { className: "old" }, content));
  const rows = Object.entries(results).map(([method, { changes }]) => row(method, withSpans(text, located(changes, text), mark)));
  fill($("sentence-results"), el("table", {}, el("tbody", {}, row("Original", text), rows)));
}

$("comparison").onsubmit = handler(async () => {
  const job = await comparisons.start(() => post("compare", { ...chosen(), protocol: $("protocol").value }));
  if (!job) return;
  drawReport(job);
  $("report").scrollIntoView();
});

$("side-by-side").onsubmit = handler(async () => {
  const { datasets, methods } = chosen();
  /** Draws the results, or gives the job that has to train the methods first. */
  async function ask() {
    const text = $("sentence").value;
    const { job, results } = await post("compare/sentence", { text, dataset: datasets[0], methods });
    if (!job && text === $("sentence").value) drawSentence(text, results);
    return job;
  }
  if (await trainings.start(ask)) await ask();
});

addEventListener("datasetschange", ({ detail: added }) => {
  get("datasets").then(({ datasets }) => drawDatasets(datasets, [added, ...ticked("datasets")]), showProblem);
});

export async function show() {
  const { datasets, methods, protocols, languages } = await get("datasets");
  drawDatasets(datasets, ticked("datasets"));
  Promise.all([resumeComparison(), resumeTraining()]).catch(showProblem);
  if ($("methods").children.length) return;
  fill($("methods"), methods.map((name) => el("label", {}, checkbox(name, true), name)));
  fill($("protocol"), protocols.map((name) => option(name)));
  fill($("pairs-language"), option("", "an unspecified language"), Object.entries(languages).map(([code, name]) => option(code, name)));
}
