import { latestOnly, post, send, uploadWithHelp } from "../api.js";
import { $, counted, el, fill, handler, hint, isTyping, item, onFileChosen, option, saveFile, showProblem, tag, withSpans } from "../dom.js";
import { NOTE } from "../examples.js";
import { located } from "../offsets.js";
import { offerIndexes } from "./indexes.js";
import { Annotation } from "./spans.js";

const extractSignal = latestOnly();
const codesSignal = latestOnly();
let indexes;
let note = null;
let selected = null;
/** What the mouse has selected in the note. */
let highlighted = null;
let name = "note";

const index = () => indexes.get($("note-index").value);
const oneLine = (text) => text.replace(/\s+/g, " ").trim().slice(0, 200);
const mayDiscard = () => !note?.isUnsaved || confirm("Discard the annotations that you have not exported?");

async function conceptsFor(phrase, signal) {
  if (!index().concepts || !oneLine(phrase)) return [];
  return (await post("terms/search", { index: index().id, phrase: oneLine(phrase) }, signal)).matches;
}

function drawTerm(span) {
  const classes = ["term", span.verified && "verified", span === selected && "selected"];
  return el("span", {
    className: classes.filter(Boolean).join(" "),
    title: span.name,
    "data-type": span.type,
    "data-label": span.type + (span.negated ? ", negated" : ""),
    onclick: () => select(span),
  }, note.wordsOf(span));
}

function draw() {
  $("note-form").hidden = Boolean(note);
  $("marked").hidden = $("export-brat").disabled = $("note-edit").disabled = !note;
  $("note-undo").disabled = !note?.canUndo;
  $("no-span").hidden = Boolean(selected);
  $("span").hidden = !selected;
  if (!note) return;
  fill($("marked-note"), withSpans(note.text, note.spans, drawTerm));
  const verified = note.spans.filter((span) => span.verified).length;
  $("span-counts").textContent = note.spans.length ? `${counted(note.spans.length, "term")}, ${verified} verified.` : "No term was found.";
  if (!selected) return;
  const concept = selected.id ? [el("span", {}, selected.name), el("code", {}, selected.id)] : "No concept";
  const facts = el("p", { className: "facts" }, concept, selected.verified && tag("verified"));
  fill($("span-summary"), el("p", { className: "headline" }, note.wordsOf(selected)), facts);
  $("span-type").value = selected.type;
  $("span-negated").checked = selected.negated;
}

function select(span) {
  selected = span ?? null;
  draw();
  if (!selected) return;
  $("marked-note").querySelector(".selected").scrollIntoView({ block: "nearest" });
  $("recode").value = oneLine(note.wordsOf(selected));
  offerCodes().catch(showProblem);
}

async function offerCodes() {
  const signal = codesSignal();
  fill($("codes"));
  const matches = await conceptsFor($("recode").value, signal);
  signal.throwIfAborted();
  const row = ({ id, name }) => {
    const recode = () => {
      change({ id, name });
      select(selected);
      $("marked-note").focus();
    };
    return item(el("span", {}, name || "No concept"), id.split("|")[0], recode, id === selected?.id);
  };
  const list = el("ol", { className: "list" }, [...matches, { id: "", name: "" }].map(row));
  fill($("codes"), !matches.length && hint("No concept matches these words."), list);
}

function change(fields) {
  if (!selected) return;
  const changed = { ...selected, verified: true, ...fields };
  note.replace(selected, changed);
  selected = changed;
  draw();
}

function move(step) {
  const place = selected ? note.spans.indexOf(selected) + step : step > 0 ? 0 : note.spans.length - 1;
  select(note.spans[place] ?? selected);
}

function verify() {
  change({});
  move(1);
}

function remove() {
  if (!selected) return;
  const place = note.spans.indexOf(selected);
  note.replace(selected, null);
  select(note.spans[place] ?? note.spans.at(-1));
  $("marked-note").focus();
}

function undo() {
  note.undo();
  select(null);
  $("marked-note").focus();
}

async function add() {
  const [words, target] = [$("add-words").value.trim(), note];
  if (!words) return;
  const [concept = { id: "", name: "" }] = await conceptsFor(words);
  if (note !== target) return;
  const isHighlighted = highlighted && oneLine(note.wordsOf(highlighted)) === words;
  const place = isHighlighted ? highlighted : note.find(words);
  if (!place || !note.isFree(place)) {
    throw new Error(`“${words}” is not in the note, or overlaps a term. To widen a term, remove it first.`);
  }
  const span = { ...place, type: $("add-type").value, id: concept.id, name: concept.name, negated: false, verified: true };
  note.replace(null, span);
  [highlighted, $("add-words").value] = [null, ""];
  select(span);
  $("marked-note").focus();
}

function noteSelection() {
  const selection = getSelection();
  const range = selection.rangeCount && selection.getRangeAt(0);
  if (!range || range.collapsed || !$("marked-note").contains(range.commonAncestorContainer)) return;
  const before = new Range();
  before.setStart($("marked-note"), 0);
  before.setEnd(range.startContainer, range.startOffset);
  const words = range.toString();
  const from = before.toString().length + words.length - words.trimStart().length;
  highlighted = { from, to: from + words.trim().length };
  $("add-words").value = oneLine(words);
}

async function extract() {
  const [signal, text] = [extractSignal(), $("note").value];
  const { spans } = await post("terms/extract", { index: index().id, text }, signal);
  if (text !== $("note").value) return;
  note = new Annotation(text, located(spans, text));
  const types = new Set([...index().span_types, ...spans.map((span) => span.type)]);
  for (const id of ["span-type", "add-type"]) fill($(id), [...types].map((type) => option(type)));
  select(null);
  $("marked-note").focus();
}

function startWith(text, fileName = "note") {
  $("note").value = text;
  name = fileName.replace(/\.[^.]*$/, "").replace(/[^\p{L}\p{N}_-]+/gu, "_").replace(/^-+/, "").slice(0, 80) || "note";
  return extract();
}

const KEYS = {
  arrowright: () => move(1),
  arrowleft: () => move(-1),
  v: verify,
  enter: verify,
  t: () => $("span-type").focus(),
  c: () => ($("recode").focus(), $("recode").select()),
  delete: remove,
  backspace: remove,
  u: undo,
};

$("annotate").onkeydown = (event) => {
  if (event.key === "Escape" && note) $("marked-note").focus();
  const applies = note && !isTyping(event) && (event.key.length === 1 || event.target === $("marked-note"));
  const action = applies && KEYS[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
};
document.addEventListener("selectionchange", noteSelection);
addEventListener("beforeunload", (event) => note?.isUnsaved && event.preventDefault());

$("note-form").onsubmit = handler(extract);
$("add-span").onsubmit = handler(add);
$("verify").onclick = verify;
$("remove").onclick = remove;
$("note-undo").onclick = undo;
$("recode").oninput = handler(offerCodes);
$("span-type").onchange = () => change({ type: $("span-type").value });
$("span-negated").onchange = () => change({ negated: $("span-negated").checked });
$("note-example").onclick = handler(() => mayDiscard() && startWith(NOTE));
$("note-index").onchange = handler(() => note && mayDiscard() && extract());
$("note-edit").onclick = () => {
  if (!mayDiscard()) return;
  note = null;
  select(null);
  $("note").focus();
};
$("export-brat").onclick = handler(async () => {
  saveFile(await (await send("terms/brat", { ...note.toJSON(), name })).blob(), `${name}-brat.zip`);
  note.isUnsaved = false;
});
onFileChosen($("note-open"), $("note-file"), async (file) => {
  const opened = mayDiscard() && (await uploadWithHelp("open", file, {}));
  if (opened) await startWith(opened.answer.text, file.name);
});

export async function show() {
  indexes ??= await offerIndexes($("annotate"), $("note-index"));
  draw();
}
