import { get, post, uploadWithHelp } from "./api.js";
import { $, aside, el, fill, handler, notify, onFileChosen, option, percent, stored, withSpans } from "./dom.js";
import { follow } from "./jobs.js";
import { markClasses } from "./models.js";
import { located } from "./offsets.js";

const STATES = { "to download": " (will be downloaded)", offline: " (not on disk, and downloads are off)" };

const ticked = (id) => [...$(id).querySelectorAll(":checked")].map((box) => box.value);
const checkbox = (value, checked, disabled = false) => el("input", { type: "checkbox", value, checked, disabled });

function drawDatasets(datasets, chosen) {
  const choice = ({ id, name, description, state }) =>
    el("label", {}, checkbox(id, chosen.includes(id), state === "offline"), name, aside(description + (STATES[state] ?? "")));
  const usable = (dataset) => Number(dataset.state !== "offline");
  fill($("datasets"), datasets.toSorted((a, b) => usable(b) - usable(a)).map(choice));
}

function chosen() {
  const [datasets, methods] = [ticked("datasets"), ticked("methods")];
  if (!datasets.length) throw new Error("Tick a dataset, or upload your own pairs.");
  if (!methods.length) throw new Error("Tick at least one method.");
  return { datasets, methods };
}

async function followComparison(job) {
  if (!(await follow(job, $("compare-job"), $("compare-start")))) return;
  $("report-frame").src = $("report-open").href = $("report-html").href = `/reports/${job.id}.html`;
  $("report-csv").href = `/reports/${job.id}.csv`;
  $("report").hidden = false;
  $("report").scrollIntoView();
}

function drawSentence(text, results) {
  const mark = (change) =>
    el("span", { className: markClasses(change), title: `${change.original}: ${percent(change.confidence)} sure` }, change.replacement);
  const row = (name, content) => el("tr", {}, el("th", { scope: "row" }, name), el("td", { className: "old" }, content));
  const rows = Object.entries(results).map(([method, { changes }]) => row(method, withSpans(text, located(changes, text), mark)));
  fill($("sentence-results"), el("table", {}, el("tbody", {}, row("Original", text), rows)));
}

$("comparison").onsubmit = handler(async () => {
  const job = await post("compare", { ...chosen(), protocol: $("protocol").value });
  stored("sessionStorage", "comparison", job.id);
  await followComparison(job);
});

$("side-by-side").onsubmit = handler(async () => {
  const { datasets, methods } = chosen();
  const ask = async (text = $("sentence").value) => ({ text, ...(await post("compare/sentence", { text, dataset: datasets[0], methods })) });
  let answer = await ask();
  if (answer.job) {
    if (!(await follow(answer.job, $("sentence-job"), $("sentence-start")))) return;
    answer = await ask();
  }
  if (answer.text === $("sentence").value) drawSentence(answer.text, answer.results);
});

onFileChosen($("upload-pairs"), $("pairs-file"), async (file) => {
  const uploaded = await uploadWithHelp("pairs", file, { lang: $("pairs-language").value });
  if (!uploaded) return;
  drawDatasets((await get("datasets")).datasets, [uploaded.answer.id, ...ticked("datasets")]);
  notify(`${file.name}: ${uploaded.answer.description}.`);
});

export async function show() {
  const { datasets, methods, protocols, languages } = await get("datasets");
  drawDatasets(datasets, ticked("datasets"));
  if ($("methods").children.length) return;
  fill($("methods"), methods.map((name) => el("label", {}, checkbox(name, true), name)));
  fill($("protocol"), protocols.map((name) => option(name)));
  fill($("pairs-language"), option("", "an unspecified language"), Object.entries(languages).map(([code, name]) => option(code, name)));
  // A comparison goes on while the page is reloaded.
  const id = stored("sessionStorage", "comparison");
  const job = id && (await get(`jobs/${id}`).catch(() => null));
  if (job) await followComparison(job);
}
