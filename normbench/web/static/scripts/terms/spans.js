// A note and its spans, with undo. `from` and `to` count UTF-16 units.

import { codePoints } from "../offsets.js";

const WORD_CHARACTER = /[\p{L}\p{M}\p{N}]/u;
const FIELDS = ["type", "id", "assertion", "subject", "history", "verified"];

export const overlaps = (a, b) => a.from < b.to && b.from < a.to;
export const inOrder = (spans) => [...spans].sort((a, b) => a.from - b.from);

/** The text and spans as the server takes them. */
export function forServer(text, spans) {
  const offset = (at) => codePoints(text.slice(0, at));
  const fields = (span) => Object.fromEntries(FIELDS.map((name) => [name, span[name]]));
  return { text, spans: spans.map((span) => ({ start: offset(span.from), end: offset(span.to), ...fields(span) })) };
}

export class Annotation {
  #earlier = [];
  #saved;

  /**
   * A state is never changed, only replaced. It has `name`, `text`, `spans`, and `removed`, the
   * places where the user took a span away. A span that the user made or changed is `corrected`.
   * `isSaved` says that it can be had again as it is, from a file or as the example.
   */
  constructor(state, isSaved) {
    this.state = { removed: [], ...state };
    if (isSaved) this.#saved = this.state;
  }

  get text() {
    return this.state.text;
  }

  get spans() {
    return this.state.spans;
  }

  get corrections() {
    return this.spans.filter((span) => span.corrected).length + this.state.removed.length;
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  get isUnsaved() {
    return this.state !== this.#saved;
  }

  markSaved(state) {
    this.#saved = state;
  }

  become(changes) {
    this.#earlier.push(this.state);
    this.state = { ...this.state, ...changes };
  }

  /** Puts `added` where `old` was. Either may be missing. Gives the span as it is kept. */
  replace(old, added) {
    const span = added && { ...added, corrected: true };
    const spans = inOrder([...this.spans.filter((other) => other !== old), span].filter(Boolean));
    this.become({ spans, removed: added ? this.state.removed : [...this.state.removed, old] });
    return span;
  }

  undo() {
    this.state = this.#earlier.pop() ?? this.state;
  }

  wordsOf({ from, to }) {
    return this.text.slice(from, to);
  }

  isFree(place) {
    return !this.spans.some((span) => overlaps(span, place));
  }

  /** The first place where the words stand whole and are not yet marked. */
  find(words) {
    const pattern = words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+");
    const places = [...this.text.matchAll(new RegExp(pattern, "gi"))].map((found) => ({ from: found.index, to: found.index + found[0].length }));
    return places.find((place) => standsWhole(this.text, place) && this.isFree(place));
  }
}

export function standsWhole(text, { from, to }) {
  return !WORD_CHARACTER.test(text[from - 1] ?? "") && !WORD_CHARACTER.test(text[to] ?? "");
}
