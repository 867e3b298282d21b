// Drawing the Review screen.

import { $, counted, el, fill, hint, item, percent, tag, withSpans } from "../dom.js";
import { markClasses } from "../models.js";

const STATUS = { learned: "Learned from your decisions", decided: "Decided" };
const SETTLED = "The file has settled this word, so it stays as shown. Change it in the file itself.";
const NAME = "The file marks this as a name, so only letter forms such as ſ, u and v change.";
const KINDS = { flag: "left as it is", unchanged: "no change" };

/** Replaces only the lines that differ, since laying out and painting a whole page is slow. */
function fillByLine(element, pieces) {
  const lines = [el("div")];
  for (const piece of pieces.flat()) {
    for (const part of typeof piece === "string" ? piece.split(/(?<=\n)/) : [piece]) {
      if (part) lines.at(-1).append(part);
      if (typeof part === "string" && part.endsWith("\n")) lines.push(el("div"));
    }
  }
  const old = [...element.childNodes];
  while (old.length && lines.length && old.at(-1).isEqualNode(lines.at(-1))) {
    old.pop();
    lines.pop();
  }
  const following = old.length ? old.at(-1).nextSibling : element.firstChild;
  lines.forEach((line, number) => {
    if (number >= old.length) element.insertBefore(line, following);
    else if (!old[number].isEqualNode(line)) old[number].replaceWith(line);
  });
  for (const line of old.slice(lines.length)) line.remove();
}

/** The last, unseen character gives a final empty line its height. */
export function drawOriginal(page, words = [], selected = null) {
  const marked = words.filter((word) => word === selected || word.replacement !== word.original);
  const draw = (word) =>
    el("span", { className: word === selected ? "selected" : "changed" }, page.slice(word.from, word.to));
  fillByLine($("mirror"), [...withSpans(page, marked, draw), "\u200b"]);
}

export function drawResult(page, words, select) {
  if (!page.trim()) {
    fill($("result"), el("span", { className: "hint" }, "The result appears here as you type."));
    return;
  }
  const draw = (word) => {
    const facts = word.status === "locked" ? "settled in the file" : `${KINDS[word.kind] ?? word.kind}, ${percent(word.confidence)} sure`;
    const title = `${word.original}: ${facts}`;
    const element = el("span", { className: markClasses(word), title }, word.replacement);
    // A word broken across lines is shown whole, and the line ends after it.
    return page.slice(word.from, word.to).includes("\n") ? [element, "\n"] : element;
  };
  fillByLine($("result"), withSpans(page, words, draw));
  $("result").querySelectorAll("span").forEach((element, number) => {
    words[number].element = element;
    element.onclick = () => select(words[number]);
  });
}

/** While its result is awaited, only a line that was edited loses its highlights. */
export function drawTyped(page) {
  const lines = `${page}\u200b`.split(/(?<=\n)/);
  const old = [...$("mirror").children];
  if (old.length !== lines.length) return drawOriginal(page);
  for (const [number, line] of lines.entries()) if (old[number].textContent !== line) fill(old[number], line);
}

export function drawFailure(error, retry) {
  const button = el("button", { onclick: retry }, "Try again");
  fill($("result"), el("div", { className: "failure", role: "alert" }, el("p", {}, error.message), button));
}

export function change({ original, replacement }) {
  if (original === replacement) return el("bdi", {}, original);
  return [el("bdi", {}, original), el("span", { className: "arrow" }, " → "), el("bdi", {}, replacement)];
}

export function drawWord(word, decide) {
  $("no-word").hidden = Boolean(word);
  $("word").hidden = !word;
  if (!word) return;
  const bar = el("span");
  bar.style.width = percent(word.confidence);
  const certainty = [el("span", { className: "gauge" }, bar), `${percent(word.confidence)} sure`];
  const isLocked = word.status === "locked";
  const facts = [
    tag(isLocked ? "locked" : (KINDS[word.kind] ?? word.kind)),
    word.status !== "decided" && !isLocked && certainty,
    word.status in STATUS && el("span", {}, STATUS[word.status]),
  ];
  const limit = isLocked ? hint(SETTLED) : word.is_name && hint(NAME);
  fill($("verdict"), el("p", { className: "headline" }, change(word)), el("p", { className: "facts" }, facts), limit);
  $("word-controls").disabled = isLocked;
  $("reject").disabled = word.replacement === word.original;
  fill($("alternatives"), choicesFor(word).map((form, index) => choiceButton(form, index, () => decide(form))));
}

export const choiceButton = (form, index, onclick) =>
  el("button", { onclick }, el("kbd", {}, `${index + 1}`), " ", el("bdi", { className: "old" }, form));

/** The original is what Reject gives. */
export const choicesFor = (word) => word.alternatives.filter((form) => form !== word.original).slice(0, 5);

export function drawSummary(summary, goTo) {
  const doubts = summary?.doubts ?? [];
  const row = (doubt) => {
    const repeats = doubt.occurrences > 1 ? `${doubt.occurrences}× · ` : "";
    return item(el("span", { className: "old" }, change(doubt)), repeats + percent(doubt.confidence), () => goTo(doubt));
  };
  const nothing = summary?.words ? "Nothing is in doubt." : "The words most likely to be wrong will be listed here.";
  fill($("doubts"), doubts.map(row));
  $("next-doubt").disabled = !doubts.length;
  const counts = ["changed", "unsure", "decided"].map((name) => `${summary?.[name].toLocaleString("en")} ${name}`);
  fill($("counts"), !doubts.length && hint(nothing), summary?.words > 0 && [counted(summary.words, "word"), ...counts].join(" · "));
}

export function drawPager({ pages, number }) {
  $("pager").hidden = pages.length < 2;
  Object.assign($("page"), { value: number + 1, max: pages.length });
  $("page-count").textContent = `of ${pages.length}`;
}
