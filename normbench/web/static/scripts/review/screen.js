// The controls and keys of the Review screen.

import { post } from "../api.js";
import { $, counted, handler, isTyping, notify, onFileChosen } from "../dom.js";
import { exampleFor } from "../examples.js";
import { markClasses, model } from "../models.js";
import { download, openFile } from "./files.js";
import { goToLeastCertain, refresh, replaceText, reviewed, select, session, turnTo, typed } from "./session.js";
import { choicesFor, drawSummary, drawWord } from "./view.js";

const history = [];
let queue = Promise.resolve();
let hasBegun = false;

/** Keys pressed in quick succession take effect in order, each on what the one before left. */
const inOrder = (action) => () => (queue = queue.then(handler(action)));

function remember(entry) {
  if (entry.ids.length) history.push(entry);
  $("undo").disabled = !history.length;
}

async function decide(form) {
  const { selected: word, shown } = session;
  if (!word) return;
  const place = { start: word.start, end: word.end, everywhere: $("everywhere").checked };
  const { ids } = await post("decisions", { ...shown.request, ...place, replacement: form });
  remember({ model: shown.request.model, ids, what: `the decision on “${word.original}”` });
  $("other-form").value = "";
  $("result").focus({ preventScroll: true });
  await refresh();
}

async function undo() {
  if (!history.length) return;
  const { what, ...decisions } = history.at(-1);
  await post("decisions/delete", decisions);
  history.pop();
  if (!history.length && document.activeElement === $("undo")) $("result").focus();
  $("undo").disabled = !history.length;
  notify(`Undid ${what}.`);
  await refresh();
}

async function save() {
  await download();
  session.isUnsaved = false;
}

async function approve() {
  const question = "Remember every change as right, on all pages, also those that you have not checked?";
  if (session.pages.pages.length > 1 && !confirm(question)) return;
  await save();
  const request = reviewed();
  const { ids } = await post("decisions/approve", request);
  remember({ model: request.model, ids, what: "the approval" });
  notify(ids.length ? `Saved, and remembered ${counted(ids.length, "change")} as right.` : "Saved. Every change was decided already.");
  await refresh();
}

async function move(step, anyWord) {
  const words = () => session.shown?.words ?? [];
  const inDirection = (list) => (step > 0 ? list : list.toReversed());
  const wanted = (word) => anyWord || markClasses(word);
  const from = session.selected?.start ?? -step * Infinity;
  const next = inDirection(words()).find((word) => step * (word.start - from) > 0 && wanted(word));
  const { pages, number } = session.pages;
  if (next) select(next);
  else if (number + step in pages) {
    await turnTo(number + step);
    select(inDirection(words()).find(wanted));
  }
}

function edit(form = session.selected?.replacement) {
  if (!session.selected) return;
  $("other-form").value = form;
  $("other-form").focus();
  $("other-form").select();
}

/** Offers this word and the next as one. Nothing is decided until the form is confirmed. */
function join() {
  const { selected: word, shown } = session;
  const next = word && shown.words.find((other) => other.start >= word.end);
  if (!next || !/^[ \t]+$/.test(shown.page.slice(word.to, next.from))) {
    notify("There is no next word on this line to join.");
    return;
  }
  const original = word.original + shown.page.slice(word.to, next.from) + next.original;
  const replacement = word.replacement + next.replacement;
  const both = { original, replacement, end: next.end, to: next.to, kind: "join", alternatives: [] };
  select({ ...word, ...both, status: "proposed" });
  edit(replacement);
}

const accept = () => decide(session.selected?.replacement);
const reject = () => decide(session.selected?.original);
const turn = (step) => () => turnTo(session.pages.number + step);

function pickAlternative(number) {
  const form = session.selected && choicesFor(session.selected)[number - 1];
  return form && decide(form);
}

function actionFor({ key, shiftKey, target }) {
  if (/^[1-5]$/.test(key)) return () => pickAlternative(Number(key));
  const anywhere = {
    a: accept,
    r: reject,
    e: () => edit(),
    j: join,
    n: goToLeastCertain,
    s: () => ($($("here").checked ? "everywhere" : "here").checked = true),
    u: undo,
  };
  const inResult = {
    arrowright: () => move(1, shiftKey),
    arrowleft: () => move(-1, shiftKey),
    pagedown: turn(1),
    pageup: turn(-1),
    enter: accept,
    escape: () => select(null),
  };
  return anywhere[key.toLowerCase()] ?? (target === $("result") ? inResult[key.toLowerCase()] : null);
}

$("review").onkeydown = (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z" && event.target === $("result");
  const action = isUndo ? undo : !isTyping(event) && actionFor(event);
  if (event.key === "Escape" && event.target === $("other-form")) $("result").focus();
  if (!action) return;
  event.preventDefault();
  inOrder(action)();
};

const mayDiscard = () => !session.isUnsaved || !session.pages.text.trim() || confirm("Discard the text that you typed?");

const startWith = (load) => mayDiscard() && load();

const open = (file) => startWith(() => openFile(file));

session.onselect = (word) => drawWord(word, (form) => inOrder(() => decide(form))());
$("original").oninput = () => {
  session.isUnsaved = true;
  if (hasBegun) typed();
};
$("other").onsubmit = (event) => {
  event.preventDefault();
  const form = $("other-form").value;
  inOrder(() => decide(form))();
};
$("page").onchange = () => turnTo(Math.trunc($("page").value) - 1);
$("example").onclick = handler(() => startWith(() => replaceText(exampleFor(model))));
$("clear").onclick = handler(() => startWith(() => ($("original").focus(), replaceText(""))));
onFileChosen($("open"), $("file"), open);
const buttons = { accept, reject, join, undo, approve, download: save, "next-doubt": goToLeastCertain };
for (const [id, action] of Object.entries({ ...buttons, "previous-page": turn(-1), "next-page": turn(1) })) {
  $(id).onclick = inOrder(action);
}

$("sheet").ondragover = (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  $("sheet").classList.add("dropping");
};
$("sheet").ondragleave = () => $("sheet").classList.remove("dropping");
$("sheet").ondrop = handler((event) => {
  const [file] = event.dataTransfer.files;
  $("sheet").classList.remove("dropping");
  if (!file) return null;
  event.preventDefault();
  return open(file);
});

addEventListener("beforeunload", (event) => session.isUnsaved && session.pages.text.trim() && event.preventDefault());
addEventListener("modelchange", () => {
  $("example").disabled = !exampleFor(model);
  $("original").lang = $("mirror").lang = $("result").lang = model.language;
  if (hasBegun && !$("review").hidden) refresh();
});

export function show() {
  if (hasBegun) return refresh();
  hasBegun = true;
  $("undo").disabled = true;
  drawSummary(null);
  $("original").focus();
  return typed();
}
