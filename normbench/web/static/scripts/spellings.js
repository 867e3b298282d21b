// The spellings of the open text: each is decided once, with its concordance in view.

import { latestOnly, post } from "./api.js";
import { $, aside, counted, el, fill, handler, hint, percent, showProblem } from "./dom.js";
import { markClasses, model } from "./models.js";
import { CommandKeys } from "./review/keys.js";
import { remember, undo } from "./review/history.js";
import { reviewed, session } from "./review/session.js";
import { change, choiceButton } from "./review/view.js";

const MOST_ROWS = 300;
const ORDERS = {
  commonest: () => 0,
  doubtful: (one, other) => other.count * (1 - other.confidence) - one.count * (1 - one.confidence),
  alphabetical: (one, other) => one.original.localeCompare(other.original),
};

const tableSignal = latestOnly();
const linesSignal = latestOnly();
const keys = new CommandKeys($("spelling-form"));
let spellings = [];
/** The rows that pass the filter. Deciding one leaves it in place. */
let listed = [];
let selected = null;
let choices = [];

const isSameSpelling = (one, other) => one.original.toLowerCase() === other.original.toLowerCase();

function filter() {
  const wanted = $("spellings-filter").value.trim().toLowerCase();
  const passes = (row) =>
    `${row.original}\n${row.modern}`.toLowerCase().includes(wanted) && !($("spellings-undecided").checked && row.is_decided);
  listed = spellings.filter(passes).sort(ORDERS[$("spellings-order").value]);
}

function drawRow(row) {
  const note = `${row.count.toLocaleString("en")}× · ${row.is_decided ? "decided" : percent(row.confidence)}`;
  const properties = { type: "button", className: row.is_decided ? "item decided" : "item", "aria-current": row === selected };
  const button = el("button", properties, el("span", { className: "old" }, change({ original: row.original, replacement: row.modern })), aside(note));
  // The arrow keys move within the list, so Tab passes over it in one step.
  button.tabIndex = -1;
  button.onclick = keys.inOrder(() => ($("spelling-list").focus({ preventScroll: true }), select(row)));
  return el("li", {}, button);
}

function drawTable() {
  const shown = listed.slice(0, MOST_ROWS * (1 + Math.floor(Math.max(listed.indexOf(selected) + 1, 0) / MOST_ROWS)));
  const more = listed.length > shown.length && el("button", { onclick: keys.inOrder(() => select(listed[shown.length])) }, "Show more");
  const empty = spellings.length ? "No spelling matches the filter." : "No word of this text changes or looks old.";
  fill($("spelling-list"), listed.length ? [el("ul", { className: "list" }, shown.map(drawRow)), more] : hint(empty));
  const decided = spellings.filter((row) => row.is_decided).length;
  $("spelling-counts").textContent = `${counted(spellings.length, "spelling")} · ${decided.toLocaleString("en")} decided`;
  const [list, current] = [$("spelling-list"), $("spelling-list").querySelector("[aria-current=true]")];
  // Only the list scrolls, so that the concordance stays in view.
  if (current) list.scrollTop = Math.min(Math.max(list.scrollTop, current.offsetTop + 2 * current.offsetHeight - list.clientHeight), current.offsetTop);
}

function drawLine(line) {
  const onclick = () => {
    session.wanted = line;
    location.hash = "#review";
  };
  const word = el("button", { className: `quiet ${markClasses(line)}`, title: `${line.original}: show this place in the text`, onclick }, line.replacement);
  return el("li", {}, el("span", {}, el("bdi", {}, line.before.replace(/ $/, "\u00a0"))), word, el("span", {}, line.after));
}

async function drawConcordance(row) {
  const signal = linesSignal();
  $("concordance").ariaBusy = true;
  const { lines, total } = await post("review/concordance", { ...reviewed(), spelling: row.original }, signal);
  signal.throwIfAborted();
  const offered = lines.filter((line) => line.original === row.original).flatMap((line) => [line.replacement, ...line.alternatives]);
  choices = [...new Set(offered)].filter((form) => form !== row.original && form !== row.modern).slice(0, 5);
  fill($("spelling-choices"), choices.map((form, index) => choiceButton(form, index, keys.inOrder(() => decide(form)))));
  $("concordance-title").textContent = counted(total, "place") + (total > lines.length ? `; the first ${lines.length} are shown` : "");
  fill($("concordance"), lines.map(drawLine));
  $("concordance").ariaBusy = false;
}

async function select(row) {
  if (row !== selected) $("spelling-form").value = "";
  [selected, choices] = [row ?? null, []];
  drawTable();
  $("spelling").hidden = !row;
  if (!row) return;
  fill($("spelling-verdict"), change({ original: row.original, replacement: row.modern }));
  fill($("spelling-choices"));
  $("spelling-reject").disabled = row.modern === row.original;
  await drawConcordance(row);
}

async function decide(form) {
  const row = selected;
  if (!row || !form) return;
  const word = { text: row.original, start: 0, end: [...row.original].length };
  const made = await post("decisions", { model: model.id, ...word, replacement: form, everywhere: true });
  if (made.is_new) remember({ model: model.id, ids: made.ids, word: row.original });
  // A spelling that had two forms now has one row.
  const twins = spellings.filter((other) => other !== row && isSameSpelling(other, row));
  Object.assign(row, { modern: form, is_decided: true, confidence: 1, count: twins.reduce((sum, twin) => sum + twin.count, row.count) });
  [spellings, listed] = [spellings, listed].map((rows) => rows.filter((other) => !twins.includes(other)));
  $("spelling-form").value = "";
  await select(listed.slice(listed.indexOf(row)).find((other) => !other.is_decided) ?? row);
}

async function load(wanted = selected) {
  const signal = tableSignal();
  const hasText = Boolean(session.pages.text.trim());
  [$("no-spellings").hidden, $("spellings-desk").hidden] = [hasText, !hasText];
  $("spellings-text").textContent = session.document.name && `of ${session.document.name}`;
  if (!hasText) return;
  $("spelling-counts").textContent = "Reading the whole text…";
  const answer = await post("review/spellings", reviewed(), signal);
  signal.throwIfAborted();
  spellings = answer.spellings;
  filter();
  await select(listed.find((row) => wanted && isSameSpelling(row, wanted)) ?? listed[0]);
}

const move = (step) => () => select(listed[listed.indexOf(selected) + step] ?? selected);
const accept = () => decide(selected?.modern);
const reject = () => decide(selected?.original);
const undoAndReload = async () => load({ original: (await undo())?.word ?? selected?.original ?? "" });

keys.listen($("spellings"), {
  home: $("spelling-list"),
  anywhere: { a: accept, r: reject, u: undoAndReload },
  atHome: { arrowdown: move(1), arrowup: move(-1), enter: accept },
  editing: { e: () => selected?.modern },
  pick: (number) => decide(choices[number - 1]),
  decide,
});
$("spelling-accept").onclick = keys.inOrder(accept);
$("spelling-reject").onclick = keys.inOrder(reject);
$("spellings-undo").onclick = keys.inOrder(undoAndReload);
for (const id of ["spellings-filter", "spellings-order", "spellings-undecided"]) {
  $(id).oninput = handler(() => (filter(), select(listed[0])));
}
addEventListener("modelchange", () => $("spellings").hidden || load().catch(showProblem));

export async function show() {
  await load();
  if (document.activeElement.matches("body, nav a")) $("spelling-list").focus({ preventScroll: true });
}
