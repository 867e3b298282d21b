// The text under review, and keeping its result up to date.

import { latestOnly, post } from "../api.js";
import { $, showProblem } from "../dom.js";
import { model } from "../models.js";
import { codePoints, located } from "../offsets.js";
import { Pages } from "./pages.js";
import * as view from "./view.js";

export const session = {
  pages: new Pages(),
  /** The opened file: its name, how it was read, and whether it is plain text. */
  source: null,
  /** What the words on the screen were made from. Decisions refer to this, never to newer typing. */
  shown: null,
  selected: null,
  summary: null,
  isUnsaved: false,
  onselect: () => {},
};

const PAUSE_MILLISECONDS = 400;

const wordsSignal = latestOnly();
const summarySignal = latestOnly();
const loading = new Map();
let summarised = Promise.resolve();

export const reviewed = () => ({
  model: model.id,
  text: session.pages.text,
  separate: Boolean(session.source && !session.source.isPlain),
});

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
  if (scroll) word?.element.scrollIntoView({ block: "nearest" });
  if (session.shown?.page === session.pages.current) view.drawOriginal(session.shown.page, session.shown.words, word);
  session.onselect(session.selected);
}

function pick(word) {
  $("result").focus({ preventScroll: true });
  select(word);
}

export async function refresh() {
  const signal = wordsSignal();
  const summaryWanted = summarySignal();
  const request = reviewed();
  const { current: page, start } = session.pages;
  const load = loaded(model);
  const message = load.isReady ? "Working…" : `Preparing ${load.label}; the first time takes a while…`;
  const timer = setTimeout(() => signal.aborted || ($("busy").textContent = message), 300);
  $("result").ariaBusy = true;
  try {
    if (!page.trim()) show({ request, page, words: [] });
    await load.promise;
    const answer = await post("review/words", { ...request, start, end: start + codePoints(page) }, signal);
    signal.throwIfAborted();
    show({ request, page, words: located(answer.words, page, start) });
    // One at a time, since the server cannot stop one that is no longer wanted.
    summarised = summarised.then(() => summarise(request, summaryWanted)).catch(showProblem);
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
  const place = session.selected?.start;
  session.shown = shown;
  view.drawResult(shown.page, shown.words, pick);
  select(shown.words.find((word) => word.start === place), false);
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

export function replaceText(text, source = null) {
  Object.assign(session, { pages: new Pages(text), source, summary: null, isUnsaved: false });
  $("original").readOnly = reviewed().separate;
  $("file-name").textContent = source ? source.name + (source.isPlain ? "" : " (read-only)") : "";
  view.drawSummary(null);
  return turnTo(0);
}

export function typed() {
  return session.pages.edit($("original").value) ? turnTo(session.pages.number) : changed();
}

function changed() {
  select(null);
  view.drawTyped(session.pages.current);
  view.drawPager(session.pages);
  $("download").disabled = $("approve").disabled = !session.pages.pages.some((page) => page.trim());
  return refresh();
}
