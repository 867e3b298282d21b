// The text under review, and keeping its result up to date.

import { latestOnly, post } from "../api.js";
import { $, showProblem, stored } from "../dom.js";
import { model } from "../models.js";
import { codePoints, located } from "../offsets.js";
import { forgetHistory } from "./history.js";
import { Pages } from "./pages.js";
import * as view from "./view.js";

// `randomUUID` needs HTTPS on any host but localhost.
export const newDocumentId = () => Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36)).join("-");

/** `revision` is 0 until it is saved. Until then `hasWork` says whether anything was typed or decided in it. */
const newDocument = () => ({ id: newDocumentId(), name: "", revision: 0, savedText: "", hasWork: false });

export const session = {
  document: newDocument(),
  pages: new Pages(),
  /** The opened file: its name, how it was read, whether it is plain text, and what it has locked. */
  source: null,
  /** What the words on the screen were made from. Decisions refer to this, never to newer typing. */
  shown: null,
  selected: null,
  summary: null,
  /** A place that another screen has asked to see. */
  wanted: null,
  onselect: () => {},
};

const PAUSE_MILLISECONDS = 400;

const wordsSignal = latestOnly();
const summarySignal = latestOnly();
const loading = new Map();
let summarised = Promise.resolve();

const isReadOnly = () => Boolean(session.source && !session.source.isPlain);

export const reviewed = () => ({
  model: model.id,
  text: session.pages.text,
  separate: isReadOnly(),
  document: session.document.id,
  locks: session.source?.locks ?? [],
});

export function isUnsaved() {
  const { text } = session.pages;
  const { revision, savedText, hasWork } = session.document;
  return Boolean(text.trim()) && (revision ? text !== savedText : hasWork);
}

export function drawDocument() {
  const { id, name, revision } = session.document;
  const state = isUnsaved() ? "not saved" : revision && "saved";
  $("file-name").textContent = [state, isReadOnly() && "read-only", name].filter(Boolean).join(" · ");
  stored("sessionStorage", "document", revision ? id : "");
}

export function noteWork() {
  session.document.hasWork = true;
  drawDocument();
}

/** Keystrokes wait here for a model, rather than pile up at the server. */
function loaded({ id, label }) {
  if (!loading.has(id)) {
    const state = { promise: post("models/load", { model: id }), label };
    state.promise.then(() => (state.isReady = true), () => loading.delete(id));
    loading.set(id, state);
  }
  return loading.get(id);
}

export function select(word, scroll = true) {
  session.selected?.element?.classList.remove("selected");
  if (word?.start !== session.selected?.start) $("other-form").value = "";
  session.selected = word ?? null;
  word?.element.classList.add("selected");
  if (session.shown?.page === session.pages.current) view.drawOriginal(session.shown.page, session.shown.words, word);
  session.onselect(session.selected);
  if (scroll) word?.element.scrollIntoView({ block: "nearest" });
}

function pick(word) {
  $("result").focus({ preventScroll: true });
  select(word);
}

export async function refresh() {
  // Typing can come before the list of models, and the screen refreshes when that has.
  if (!model) return;
  const signal = wordsSignal();
  const summaryWanted = summarySignal();
  const request = reviewed();
  const { current: page, start } = session.pages;
  const load = loaded(model);
  const message = load.isReady ? "Working…" : `Preparing ${load.label}; the first time takes a while…`;
  const timer = setTimeout(() => signal.aborted || ($("busy").textContent = message), 300);

  async function wordsOfPage(quick) {
    const answer = await post("review/words", { ...request, start, end: start + codePoints(page), quick }, signal);
    signal.throwIfAborted();
    return { words: located(answer.words, page, start), isProvisional: answer.is_provisional };
  }

  /** A model judges a document as a whole, and of a long one the quick answer saw only this page. */
  async function showFinal() {
    show({ request, page, words: (await wordsOfPage(false)).words });
  }

  $("result").ariaBusy = true;
  try {
    if (!page.trim()) show({ request, page, words: [] });
    await load.promise;
    const { words, isProvisional } = await wordsOfPage(true);
    show({ request, page, words });
    // One at a time, since the server cannot stop one that is no longer wanted.
    summarised = summarised
      .then(() => summarise(request, summaryWanted))
      .then(() => isProvisional && !signal.aborted && showFinal())
      .catch(showProblem);
  } catch (error) {
    if (signal.aborted) return;
    session.shown = null;
    select(null);
    view.drawFailure(error, refresh);
  } finally {
    clearTimeout(timer);
    if (!signal.aborted) [$("busy").textContent, $("result").ariaBusy] = ["", false];
  }
}

function show(shown) {
  const { selected } = session;
  session.shown = shown;
  view.drawResult(shown.page, shown.words, pick);
  const word = shown.words.find(({ start }) => start === selected?.start);
  select(word && selected.isOffered ? { ...selected, element: word.element } : word, false);
}

async function summarise(request, signal) {
  if (signal.aborted) return;
  // Going through a long text would slow the next keystroke, so it waits for a pause.
  const isTyping = session.pages.pages.length > 1 && document.activeElement === $("original");
  if (isTyping) await new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));
  if (signal.aborted) return;
  if (!session.summary && request.text.trim()) $("counts").textContent = "Reading the whole text…";
  const summary = await post("review/summary", request);
  if (signal.aborted) return;
  session.summary = summary;
  view.drawSummary(summary, goTo);
}

export async function goTo({ start }) {
  const number = session.pages.numberAt(start);
  if (number !== session.pages.number) await turnTo(number);
  pick(session.shown?.words.find((word) => word.end > start));
}

export async function goToLeastCertain() {
  await summarised;
  const doubts = session.summary?.doubts ?? [];
  // Pressed again with nothing decided, it goes on down the list.
  const next = doubts.findIndex((doubt) => doubt.start === session.selected?.start) + 1;
  if (doubts.length) await goTo(doubts[next % doubts.length]);
}

export function turnTo(number) {
  session.pages.number = Math.max(0, Math.min(number, session.pages.pages.length - 1));
  $("original").value = session.pages.current;
  $("texts").scrollTop = 0;
  return changed();
}

/** Another text takes the place of this one. `opened` tells what is known of its document. */
export function replaceText(text, source = null, opened = {}) {
  begin(text, source, { ...newDocument(), savedText: text, ...opened });
  return turnTo(0);
}

/** All of the text was typed or pasted over. */
export function rewrite(text, isSameDocument) {
  if (isSameDocument) session.pages = new Pages(text);
  else begin(text, null, newDocument());
  noteWork();
  // Setting the text area's value would end the browser's own undo.
  return session.pages.pages.length > 1 ? turnTo(0) : changed();
}

function begin(text, source, document) {
  Object.assign(session, { pages: new Pages(text), source, document, summary: null, shown: null });
  $("original").readOnly = isReadOnly();
  forgetHistory();
  drawDocument();
  view.drawSummary(null);
}

export function typed() {
  const hasGrown = session.pages.edit($("original").value);
  noteWork();
  return hasGrown ? turnTo(session.pages.number) : changed();
}

export function changed() {
  select(null);
  view.drawTyped(session.pages.current);
  view.drawPager(session.pages);
  $("download").disabled = $("approve").disabled = $("save").disabled = !session.pages.pages.some((page) => page.trim());
  return refresh();
}
