// The Annotate screen: showing a note's terms, and correcting them.

import { latestOnly, post } from "../api.js";
import { $, counted, el, fill, handler, hint, isTyping, item, option, showProblem, tag, withSpans } from "../dom.js";
import { edit, note, picker, suggestions } from "./note.js";

const NO_CONCEPT = { id: "", name: "" };

const codesSignal = latestOnly();
let selected = null;
/** What the mouse has selected in the note. */
let highlighted = null;

const oneLine = (text) => text.replace(/\s+/g, " ").trim().slice(0, 200);
const isMarked = () => Boolean(note && !edit);

function claimsOf({ assertion, subject, history }) {
  const isDeniedOfFamily = assertion === "absent" && subject === "family";
  return [assertion !== "present" && assertion, isDeniedOfFamily && "family", history && "history"].filter(Boolean);
}

function drawTerm(span) {
  const classes = ["term", span.verified && "verified", span === selected && "selected"];
  return el("span", {
    className: classes.filter(Boolean).join(" "),
    title: span.name,
    "data-type": span.type,
    "data-label": [span.type, ...claimsOf(span)].join(", "),
    onclick: () => select(span),
  }, note.wordsOf(span));
}

function draw() {
  $("note-form").hidden = isMarked();
  $("marked").hidden = $("export-brat").disabled = !isMarked();
  $("note-edit").disabled = !note;
  $("note-edit").textContent = edit ? "Cancel the edit" : "Edit the text";
  $("note-undo").disabled = !isMarked() || !note.canUndo;
  $("note-name").textContent = note && note.state.name !== "note" ? note.state.name : "";
  $("no-span").hidden = Boolean(selected);
  $("span").hidden = !selected;
  if (!isMarked()) return;
  fill($("marked-note"), withSpans(note.text, note.spans, drawTerm));
  const verified = note.spans.filter((span) => span.verified).length;
  $("span-counts").textContent = note.spans.length ? `${counted(note.spans.length, "term")}, ${verified} verified.` : "No term is marked.";
  if (selected) drawSelected();
}

function drawSelected() {
  const { id, name, verified, type, assertion, history } = selected;
  const concept = id ? [el("span", {}, name || "Not in this index"), el("code", {}, id)] : "No concept";
  const facts = el("p", { className: "facts" }, concept, tag(verified ? "verified" : "not verified"));
  fill($("span-summary"), el("p", { className: "headline" }, note.wordsOf(selected)), facts);
  $("span-type").value = type;
  $("span-assertion").value = assertion;
  $("span-history").checked = history;
}

function offerTypes() {
  const types = new Set([...picker.current.span_types, ...(note?.spans ?? []).map((span) => span.type)]);
  const chosen = $("add-type").value;
  for (const id of ["span-type", "add-type"]) fill($(id), [...types].map((type) => option(type)));
  if (types.has(chosen)) $("add-type").value = chosen;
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
  const [signal, phrase, { id: index, concepts }] = [codesSignal(), oneLine($("recode").value), picker.current];
  fill($("codes"));
  const { matches } = concepts && phrase ? await post("terms/search", { index, phrase }, signal) : { matches: [] };
  signal.throwIfAborted();
  const row = ({ id, name, group }) => {
    const recode = () => {
      change({ id, name, verified: true });
      select(selected);
      $("marked-note").focus();
    };
    const facts = [group, id.split("|")[0]].filter(Boolean).join(" · ");
    return item(el("span", {}, name || "No concept"), facts, recode, id === selected?.id);
  };
  const list = el("ol", { className: "list" }, [...matches, NO_CONCEPT].map(row));
  fill($("codes"), !matches.length && hint("No concept matches these words."), list);
}

function change(fields) {
  if (!selected) return;
  selected = note.replace(selected, { ...selected, ...fields });
  draw();
}

/** A concept that was only suggested gives way to one of the new type. */
async function retype() {
  change({ type: $("span-type").value, ...(!selected.verified && NO_CONCEPT) });
  const span = selected;
  if (span.verified) return;
  const [{ id, name }] = await suggestions(note.text, [span]);
  // The same step of undo, so it is mended in place, unless the user has gone on with it.
  if (!note?.spans.includes(span)) return;
  Object.assign(span, { id, name });
  select(selected);
}

function reassert() {
  const assertion = $("span-assertion").value;
  change({ assertion, subject: assertion === "family" ? "family" : "patient" });
}

function move(step) {
  const place = selected ? note.spans.indexOf(selected) + step : step > 0 ? 0 : note.spans.length - 1;
  select(note.spans[place] ?? selected);
}

function verify() {
  if (selected && !selected.verified) change({ verified: true });
  move(1);
  $("marked-note").focus();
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
  const [words, target, text] = [$("add-words").value.trim(), note, note.text];
  if (!words) return;
  const isHighlighted = highlighted && oneLine(note.wordsOf(highlighted)) === words;
  const place = isHighlighted ? highlighted : note.find(words);
  if (!place || !note.isFree(place)) {
    throw new Error(`“${words}” is not in the note, or overlaps a term. To widen a term, remove it first.`);
  }
  const [span] = await suggestions(text, [{ ...place, type: $("add-type").value }]);
  if (note !== target || note.text !== text || !isMarked() || !note.isFree(span)) return;
  [highlighted, $("add-words").value] = [null, ""];
  select(note.replace(null, span));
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

const KEYS = {
  arrowright: () => move(1),
  arrowleft: () => move(-1),
  v: verify,
  enter: verify,
  t: () => $("span-type").focus(),
  a: () => $("span-assertion").focus(),
  c: () => ($("recode").focus(), $("recode").select()),
  delete: remove,
  backspace: remove,
  u: undo,
};

// On the document, since a click on a button that then goes away leaves the focus nowhere.
document.addEventListener("keydown", (event) => {
  if ($("annotate").hidden || !isMarked() || event.target.closest("dialog")) return;
  if (event.key === "Escape") $("marked-note").focus();
  const pressesControl = event.key === "Enter" && event.target.matches("a, button, input");
  const action = !isTyping(event) && !pressesControl && KEYS[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
});
document.addEventListener("selectionchange", noteSelection);

/** Arrow keys change a closed list at each press, so only a choice by mouse hands the keys back. */
function onChoice(list, action) {
  let isByMouse = false;
  list.onpointerdown = () => (isByMouse = true);
  list.onkeydown = list.onblur = () => (isByMouse = false);
  list.onchange = handler(() => {
    if (isByMouse) $("marked-note").focus();
    return action();
  });
}

$("annotate").addEventListener("notechange", () => {
  highlighted = null;
  offerTypes();
  select(null);
});
onChoice($("span-type"), retype);
onChoice($("span-assertion"), reassert);
$("span-history").onchange = () => change({ history: $("span-history").checked });
$("add-span").onsubmit = handler(add);
$("verify").onclick = verify;
$("remove").onclick = remove;
$("note-undo").onclick = undo;
$("recode").oninput = handler(offerCodes);

export async function show() {
  await picker.refresh();
  // A shortcut may have been saved meanwhile, which changes the concepts on offer.
  select(selected);
}
