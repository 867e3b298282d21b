// The controls and keys of the Review screen.

import { post } from "../api.js";
import { $, counted, handler, notify, onFileChosen, showProblem } from "../dom.js";
import { exampleFor } from "../examples.js";
import { markClasses, model } from "../models.js";
import { download, openFile, relock } from "./files.js";
import { remember, undo } from "./history.js";
import { CommandKeys } from "./keys.js";
import { mayDiscard, save, saveAs, suggestedName } from "./saving.js";
import { changed, drawDocument, goTo, goToLeastCertain, noteWork, refresh, replaceText, reviewed, select, session, turnTo } from "./session.js";
import "./typing.js";
import { choicesFor, drawSummary, drawWord } from "./view.js";

const keys = new CommandKeys($("other-form"));
let hasBegun = false;

const openWord = () => (session.selected?.status === "locked" ? null : session.selected);

async function decide(form) {
  const word = openWord();
  if (!word || !form) return;
  const { request } = session.shown;
  // The button may be gone after this. Someone who is typing is left to it.
  if (document.activeElement.matches("#word button")) $("result").focus({ preventScroll: true });
  const place = { start: word.start, end: word.end, everywhere: $("everywhere").checked };
  const made = await post("decisions", { ...request, ...place, replacement: form });
  if (request.document !== session.document.id) return;
  if (made.is_new) remember({ model: request.model, ids: made.ids, word: word.original });
  word.isOffered = false;
  if (document.activeElement !== $("other-form")) $("other-form").value = "";
  noteWork();
  await refresh();
}

async function undoAndRefresh() {
  if (await undo()) await refresh();
}

async function approve() {
  const question = "Remember every change as right, on all pages, also those that you have not checked?";
  if (session.pages.pages.length > 1 && !confirm(question)) return;
  const request = reviewed();
  // First, since what is approved then counts as votes on the other words.
  await download();
  const { ids } = await post("decisions/approve", request);
  if (request.document !== session.document.id) return;
  remember({ model: request.model, ids });
  const isStored = (session.document.revision || model.task !== "clinical") && (await saveAs(suggestedName()));
  session.document.hasWork = false;
  drawDocument();
  const done = isStored ? "Downloaded and saved" : "Downloaded";
  notify(ids.length ? `${done}, and remembered ${counted(ids.length, "change")} as right.` : `${done}. Every change was decided already.`);
  await refresh();
}

async function move(step, anyWord) {
  const words = () => session.shown?.words ?? [];
  const inDirection = (list) => (step > 0 ? list : list.toReversed());
  const wanted = (word) => anyWord || (word.status !== "locked" && markClasses(word));
  const from = session.selected?.start ?? -step * Infinity;
  const next = inDirection(words()).find((word) => step * (word.start - from) > 0 && wanted(word));
  const { pages, number } = session.pages;
  if (next) select(next);
  else if (number + step in pages) {
    await turnTo(number + step);
    select(inDirection(words()).find(wanted));
  }
}

/** Offers this word and the next as one. Nothing is decided until the form is confirmed. */
function join() {
  const [word, { shown }] = [openWord(), session];
  const next = word && shown.words.find((other) => other.start >= word.end);
  if (!next || next.status === "locked" || !/^[ \t]+$/.test(shown.page.slice(word.to, next.from))) {
    notify("There is no next word on this line to join.");
    return null;
  }
  const original = word.original + shown.page.slice(word.to, next.from) + next.original;
  const replacement = word.replacement + next.replacement;
  const both = { original, replacement, end: next.end, to: next.to, kind: "join", alternatives: [] };
  select({ ...word, ...both, status: "proposed", isOffered: true });
  return replacement;
}

const accept = () => decide(session.selected?.replacement);
const reject = () => decide(session.selected?.original);
const turn = (step) => () => turnTo(session.pages.number + step);

keys.listen($("review"), {
  home: $("result"),
  anywhere: {
    a: accept,
    r: reject,
    n: goToLeastCertain,
    s: () => ($($("here").checked ? "everywhere" : "here").checked = true),
    u: undoAndRefresh,
  },
  atHome: {
    arrowright: ({ shiftKey }) => move(1, shiftKey),
    arrowleft: ({ shiftKey }) => move(-1, shiftKey),
    pagedown: turn(1),
    pageup: turn(-1),
    enter: accept,
    escape: () => select(null),
  },
  editing: { e: () => openWord()?.replacement, j: join },
  pick: (number) => decide(session.selected && choicesFor(session.selected)[number - 1]),
  decide,
});

const startWith = (load) => mayDiscard() && load();
const open = (file) => startWith(() => openFile(file));

session.onselect = (word) => drawWord(word, (form) => keys.inOrder(() => decide(form))());
$("page").onchange = () => turnTo(Math.trunc($("page").value) - 1);
$("example").onclick = handler(() => startWith(() => replaceText(exampleFor(model))));
$("clear").onclick = handler(() => startWith(() => ($("original").focus(), replaceText(""))));
$("join").onclick = () => keys.edit(join);
$("close-word").onclick = () => ($("result").focus({ preventScroll: true }), select(null));
onFileChosen($("open"), $("file"), open);
const buttons = { accept, reject, undo: undoAndRefresh, approve, save, download, "next-doubt": goToLeastCertain };
for (const [id, action] of Object.entries({ ...buttons, "previous-page": turn(-1), "next-page": turn(1) })) {
  $(id).onclick = keys.inOrder(action);
}
addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey) || event.key !== "s" || $("review").hidden) return;
  event.preventDefault();
  if (!event.repeat && !$("save-options").open) keys.inOrder(save)();
});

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

addEventListener("modelchange", () => {
  $("example").disabled = !exampleFor(model);
  $("original").lang = $("mirror").lang = $("result").lang = model.language;
  relock().then(() => hasBegun && !$("review").hidden && refresh(), showProblem);
});

function begin() {
  hasBegun = true;
  drawSummary(null);
  $("original").focus();
  return changed();
}

export async function show() {
  const { wanted } = session;
  session.wanted = null;
  await (hasBegun ? refresh() : begin());
  if (wanted) await goTo(wanted);
}
