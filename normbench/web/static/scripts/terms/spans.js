// A note's spans, with undo. `from` and `to` count UTF-16 units.

import { codePoints } from "../offsets.js";

const WORD_CHARACTER = /[\p{L}\p{M}\p{N}]/u;

export class Annotation {
  #earlier = [];
  isUnsaved = false;

  constructor(text, spans) {
    Object.assign(this, { text, spans });
  }

  get canUndo() {
    return this.#earlier.length > 0;
  }

  /** Puts `added` where `removed` was. Either may be missing. */
  replace(removed, added) {
    this.#earlier.push(this.spans);
    this.spans = [...this.spans.filter((span) => span !== removed), added].filter(Boolean).sort((a, b) => a.from - b.from);
    this.isUnsaved = true;
  }

  undo() {
    this.spans = this.#earlier.pop() ?? this.spans;
  }

  wordsOf({ from, to }) {
    return this.text.slice(from, to);
  }

  isFree({ from, to }) {
    return !this.spans.some((span) => span.from < to && from < span.to);
  }

  /** The first place where the words stand whole and are not yet marked. */
  find(words) {
    const pattern = words.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replace(/\s+/g, "\\s+");
    const isEdge = (at) => !WORD_CHARACTER.test(this.text[at] ?? "");
    const places = [...this.text.matchAll(new RegExp(pattern, "gi"))].map((it) => ({ from: it.index, to: it.index + it[0].length }));
    return places.find((place) => isEdge(place.from - 1) && isEdge(place.to) && this.isFree(place));
  }

  toJSON() {
    const offset = (at) => codePoints(this.text.slice(0, at));
    const spans = this.spans.map(({ from, to, type, id, negated }) => ({ start: offset(from), end: offset(to), type, id, negated }));
    return { text: this.text, spans };
  }
}
