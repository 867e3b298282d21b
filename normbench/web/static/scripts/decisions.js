import { fetched, get, latestOnly, post } from "./api.js";
import { $, counted, el, fill, handler, hint, notify, option, saveFile } from "./dom.js";
import { follow } from "./jobs.js";
import { loadModels, model } from "./models.js";
import { session } from "./review/session.js";

const MOST_ROWS = 300;
const RETRAINING = {
  "built-in": "A new model learns the spelling habits behind your decisions, and so gets other words right too. Keep your text open under Review: its sure words are learned from as well. It is added to the list; this one stays.",
  trained: "A new model is trained on your decisions. A model does not keep its own pairs, so choose them here, or upload them under Compare.",
  retrained: "This model is trained anew, on your decisions and whatever you choose here.",
  clinical: "A new cleaner is built from the starter lists, with your words and expansions added. It is added to the list; this one stays.",
};

const listSignal = latestOnly();
let decisions = [];

function listed() {
  const wanted = $("decisions-filter").value.trim().toLowerCase();
  return decisions.filter((it) => `${it.original}\n${it.replacement}`.toLowerCase().includes(wanted));
}

async function remove(chosen) {
  const { deleted } = await post("decisions/delete", { model: model.id, ids: chosen.map((it) => it.id) });
  notify(`Deleted ${counted(deleted, "decision")}.`);
  await show();
  $("decision-list").focus();
}

function row(decision) {
  const { original, replacement, everywhere, context, replaced } = decision;
  const where = everywhere ? "Every occurrence" : ["One place", context.join(" ")].filter(Boolean).join(", among: ");
  const when = new Date(1000 * decision.made_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const button = { className: "quiet", "aria-label": `Delete the decision on ${original}`, onclick: handler(() => remove([decision])) };
  return el(
    "tr",
    { className: replaced ? "replaced" : "" },
    el("td", { className: "old" }, original),
    replacement === original ? el("td", { className: "hint" }, "stays") : el("td", { className: "old" }, replacement),
    el("td", { className: "hint" }, replaced ? "Replaced by a later decision" : where),
    el("td", { className: "hint" }, when),
    el("td", {}, el("button", button, "Delete")),
  );
}

function draw() {
  const rows = listed();
  const heads = ["Original", "Becomes", "Where", "When"].map((name) => el("th", {}, name));
  const head = el("thead", {}, el("tr", {}, heads, el("th", {}, el("span", { className: "unseen" }, "Delete"))));
  const table = el("table", {}, head, el("tbody", {}, rows.slice(0, MOST_ROWS).map(row)));
  const more = rows.length > MOST_ROWS ? `; the latest ${MOST_ROWS} are shown` : "";
  const empty = decisions.length
    ? "No decision matches the filter."
    : ["Nothing has been decided yet. Accept or correct some words under ", el("a", { href: "#review" }, "Review"), "."];
  fill($("decision-list"), rows.length ? [table, hint(counted(rows.length, "decision") + more)] : el("p", { className: "empty" }, empty));
  $("delete-listed").disabled = !rows.length;
  $("export-pairs").disabled = !decisions.length;
}

export async function show() {
  const signal = listSignal();
  const [answer, { datasets }] = await Promise.all([get("decisions", { model: model.id }), get("datasets")]);
  signal.throwIfAborted();
  decisions = answer.decisions;
  const fitting = datasets.filter((it) => it.state !== "offline" && [null, model.language].includes(it.language));
  fill($("retrain-dataset"), option("", "No other pairs"), fitting.map((it) => option(it.id, it.name)));
  $("retrain-pairs").hidden = model.task === "clinical";
  $("retrain-hint").textContent = RETRAINING[model.task === "clinical" ? "clinical" : model.origin];
  draw();
}

$("decisions-filter").oninput = draw;
$("delete-listed").onclick = handler(() => confirm(`Delete ${counted(listed().length, "decision")} for good?`) && remove(listed()));
$("export-pairs").onclick = handler(async () => {
  const response = await fetched("decisions/pairs", { model: model.id });
  saveFile(await response.blob(), `pairs-${model.id}.tsv`);
});
$("retrain").onsubmit = handler(async () => {
  const { id } = model;
  const dataset = $("retrain-dataset").value || null;
  const job = await post("decisions/retrain", { model: id, dataset, text: session.pages.text });
  if (!(await follow(job, $("retrain-job"), $("retrain-start")))) return;
  // Someone who has moved on to another model is not pulled back.
  await loadModels(model.id === id ? id.replace(/(-retrained)?$/, "-retrained") : model.id);
  notify("The retrained model is ready, under “Your models”.");
});
addEventListener("modelchange", () => $("decisions").hidden || handler(show)());
