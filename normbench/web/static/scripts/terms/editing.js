// Editing a note's text: following where its characters go, so that corrections can follow them.

import { inOrder, overlaps, standsWhole } from "./spans.js";

const CONTEXT = 12;

/** A text area turns every line break into LF. */
export const asTyped = (text) => text.replace(/\r\n?/g, "\n");

export class Edit {
  /** For each unit of `text`, where it was in the text as it began; -1 if it is new. */
  #origins;

  constructor(state) {
    this.before = state;
    this.text = state.text;
    this.#origins = Array.from({ length: state.text.length }, (_, place) => place);
  }

  get isChanged() {
    return this.text !== this.before.text;
  }

  /** Takes in what the text area holds. The line breaks that were not touched stay as they were. */
  follow(typed) {
    const old = asTyped(this.text);
    const shorter = Math.min(old.length, typed.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === typed[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === typed.at(-1 - tail)) tail++;
    const lineBreak = this.before.text.match(/\r\n?|\n/)?.[0] ?? "\n";
    const inserted = typed.slice(head, typed.length - tail).replaceAll("\n", lineBreak);
    const [from, to] = [this.#placeOf(head), this.#placeOf(old.length - tail)];
    this.text = this.text.slice(0, from) + inserted + this.text.slice(to);
    this.#origins = [...this.#origins.slice(0, from), ...Array(inserted.length).fill(-1), ...this.#origins.slice(to)];
  }

  #placeOf(typedPlace) {
    let place = 0;
    for (let count = 0; count < typedPlace; count++) place += this.text.startsWith("\r\n", place) ? 2 : 1;
    return place;
  }

  /** A changed text is not its file any more, and one that is mostly new is another note. */
  get name() {
    const { name, text } = this.before;
    if (!this.isChanged || name === "note") return name;
    const kept = this.#origins.filter((origin) => origin >= 0).length;
    return 2 * kept > text.length ? `${name.replace(/-edited$/, "")}-edited` : "note";
  }

  /** The span in the new text, or nothing if its words were changed. */
  moved(span) {
    if (!this.isChanged) return span;
    const words = this.before.text.slice(span.from, span.to);
    const followed = this.#origins.indexOf(span.from);
    const from = followed >= 0 ? followed : this.#pastedAt(span);
    const place = { from, to: from + words.length };
    const isSame = from >= 0 && this.text.startsWith(words, from);
    const isWhole = standsWhole(this.text, place) || !standsWhole(this.before.text, span);
    return isSame && isWhole ? { ...span, ...place } : undefined;
  }

  /** Text that was pasted over is known again by the words before or after the span. */
  #pastedAt({ from, to }) {
    const old = this.before.text;
    for (const [start, end] of [[Math.max(from - CONTEXT, 0), to], [from, to + CONTEXT]]) {
      const passage = old.slice(start, end);
      const standsOnce = (text) => text.split(passage).length === 2;
      if (passage.length > to - from && standsOnce(old) && standsOnce(this.text)) return this.text.indexOf(passage) + from - start;
    }
    return -1;
  }

  /** The corrections that the new text still has a place for, and how many it has none for. */
  carried() {
    const corrected = this.before.spans.filter((span) => span.corrected);
    const kept = [];
    for (const old of corrected) {
      const span = this.moved(old);
      if (span && !kept.some((other) => overlaps(other.span, span))) kept.push({ old, span });
    }
    const removed = this.before.removed.map((place) => this.moved(place)).filter(Boolean);
    return { kept, removed, lost: corrected.length - kept.length };
  }
}

/** The found spans, but for those where the user has had their say. */
export function merged(found, corrected, removed) {
  const isOverruled = (span) =>
    corrected.some((other) => overlaps(span, other)) || removed.some((place) => place.from === span.from && place.to === span.to);
  return inOrder([...corrected, ...found.filter((span) => !isOverruled(span))]);
}
