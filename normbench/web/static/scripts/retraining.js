// Retraining on the decisions, and its report.

import { post } from "./api.js";
import { $, counted, el, fill, handler, hint, notify, option, showProblem, table } from "./dom.js";
import { JobPanel } from "./jobs.js";
import { labelOf, loadModels, model } from "./models.js";
import { session } from "./review/session.js";

const MOST_ROWS = 30;
const HINTS = {
  "built-in": "A new model adds your decisions to what the language knows. Given many, it also learns the habits behind them. It joins the list; this one stays.",
  trained: "A new model adds your decisions to this one, if that is a hybrid model. For any other method, choose its pairs here too, or upload them under Compare.",
  retrained: "This model is made anew from the one that it came from, with all your decisions.",
  clinical: "A new cleaner is built from the starter lists, with your words and expansions added. It joins the list; this one stays.",
};

const panel = new JobPanel("retraining", $("retrain-job"), $("retrain-start"));

function words(title, headings, rows) {
  const cells = (row) => el("tr", {}, row.map((cell) => el("td", { className: "old" }, `${cell}`)));
  const more = rows.length > MOST_ROWS && hint(`The first ${MOST_ROWS} are shown.`);
  return rows.length > 0 && el("details", {}, el("summary", {}, `${title} (${rows.length})`), table(headings, rows.slice(0, MOST_ROWS).map(cells)), more);
}

function verdict({ held_out: heldOut, right_before: before, right_after: after, gained, lost }) {
  if (!heldOut) return hint("There are too few decisions to hold some out for a test. Decide ten spellings or more.");
  return el(
    "p",
    { className: lost.length > gained.length ? "failure" : "" },
    `On ${counted(heldOut, "decision")} held out for a test, it went from ${before} right to ${after}: `,
    el("strong", {}, `${gained.length} gained, ${lost.length} lost`),
    lost.length > gained.length ? ". The model that it came from may serve you better." : ".",
  );
}

function drawReport(report) {
  const outcomes = (title, listed) =>
    words(title, ["Original", "Decided", "Before", "After"], listed.map(({ original, decided, before, after }) => [original, decided, before, after]));
  const changed = report.changed_in_text.map(({ original, before, after, occurrences }) => [original, before, after, `${occurrences}×`]);
  const learned = report.spellings - report.forgotten.length;
  fill($("retrain-report"), [
    el("h3", {}, `Last result: ${labelOf(report.model)}`),
    verdict(report),
    el("p", {}, `By itself it reproduces ${learned} of ${counted(report.spellings, "decided spelling")}.`),
    outcomes("Gained", report.gained),
    outcomes("Lost", report.lost),
    outcomes("Not reproduced", report.forgotten),
    words("Other spellings that change in the open text", ["Original", "Before", "After", "Places"], changed),
  ]);
}

async function finished(job, startedFrom) {
  // Someone who has moved on to another model is not pulled back.
  await loadModels(model.id === startedFrom ? job.result.model : model.id);
  drawReport(job.result);
  notify("The retrained model is ready, under “Your models”.");
}

async function resume() {
  const { running, done } = await panel.existing();
  if (done && labelOf(done.result.model) === undefined) await loadModels(model.id);
  if (done) drawReport(done.result);
  const ended = running && (await panel.follow(running));
  if (ended) await finished(ended);
}

export function drawRetraining(datasets) {
  const chosen = $("retrain-dataset").value;
  const fitting = datasets.filter(({ state, language }) => state !== "offline" && [null, model.language].includes(language));
  fill($("retrain-dataset"), option("", "No other pairs"), fitting.map(({ id, name }) => option(id, name)));
  if (model.task !== "clinical" && fitting.some(({ id }) => id === chosen)) $("retrain-dataset").value = chosen;
  $("retrain-pairs").hidden = model.task === "clinical";
  $("retrain-hint").textContent = HINTS[model.task === "clinical" ? "clinical" : model.origin];
  resume().catch(showProblem);
}

$("retrain").onsubmit = handler(async () => {
  const order = { model: model.id, dataset: $("retrain-dataset").value || null, text: session.pages.text };
  const job = await panel.start(() => post("decisions/retrain", order));
  if (job) await finished(job, order.model);
});
