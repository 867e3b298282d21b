import { fetched, get, latestOnly, post } from "./api.js";
import { $, counted, dated, el, fill, handler, hint, notify, saveFile, table } from "./dom.js";
import { model } from "./models.js";
import { drawRetraining } from "./retraining.js";

const MOST_ROWS = 300;

const listSignal = latestOnly();
let decisions = [];

function listed() {
  const wanted = $("decisions-filter").value.trim().toLowerCase();
  return decisions.filter(({ original, replacement }) => `${original}\n${replacement}`.toLowerCase().includes(wanted));
}

async function remove(chosen) {
  const { deleted } = await post("decisions/delete", { model: model.id, ids: chosen.map(({ id }) => id) });
  notify(`Deleted ${counted(deleted, "decision")}.`);
  await show();
  $("decision-list").focus();
}

function row(decision) {
  const { original, replacement, everywhere, context, replaced } = decision;
  const where = everywhere ? "Every occurrence" : ["One place", context.join(" ")].filter(Boolean).join(", among: ");
  const button = { className: "quiet", "aria-label": `Delete the decision on ${original}`, onclick: handler(() => remove([decision])) };
  return el(
    "tr",
    { className: replaced ? "replaced" : "" },
    el("td", { className: "old" }, original),
    replacement === original ? el("td", { className: "hint" }, "stays") : el("td", { className: "old" }, replacement),
    el("td", { className: "hint" }, replaced ? "Replaced by a later decision" : where),
    el("td", { className: "hint" }, dated(decision.made_at)),
    el("td", {}, el("button", button, "Delete")),
  );
}

function draw() {
  const rows = listed();
  const headings = ["Original", "Becomes", "Where", "When", el("span", { className: "unseen" }, "Delete")];
  const shown = table(headings, rows.slice(0, MOST_ROWS).map(row));
  const more = rows.length > MOST_ROWS ? `; the latest ${MOST_ROWS} are shown` : "";
  const empty = decisions.length
    ? "No decision matches the filter."
    : ["Nothing has been decided yet. Accept or correct some words under ", el("a", { href: "#review" }, "Review"), "."];
  fill($("decision-list"), rows.length ? [shown, hint(counted(rows.length, "decision") + more)] : el("p", { className: "empty" }, empty));
  $("delete-listed").disabled = !rows.length;
  $("export-pairs").disabled = !decisions.length;
}

export async function show() {
  const signal = listSignal();
  const [answer, { datasets }] = await Promise.all([get("decisions", { model: model.id }), get("datasets")]);
  signal.throwIfAborted();
  decisions = answer.decisions;
  drawRetraining(datasets);
  draw();
}

$("decisions-filter").oninput = draw;
$("delete-listed").onclick = handler(() => confirm(`Delete ${counted(listed().length, "decision")} for good?`) && remove(listed()));
$("export-pairs").onclick = handler(async () => {
  const response = await fetched("decisions/pairs", { model: model.id });
  saveFile(await response.blob(), `pairs-${model.id}.tsv`);
});
addEventListener("modelchange", () => $("decisions").hidden || handler(show)());
