// The server counts code points, and JavaScript counts UTF-16 units.

const ASTRAL = /[\u{10000}-\u{10FFFF}]/gu;

export const codePoints = (text) => text.length - (text.match(ASTRAL)?.length ?? 0);

/** Gives spans their place in `text` as `from` and `to`. The text begins at code point `base`. */
export function located(spans, text, base = 0) {
  const units = [0];
  for (const character of text) units.push(units.at(-1) + character.length);
  const at = (offset) => units[offset - base] ?? text.length;
  return spans.map((span) => ({ ...span, from: at(span.start), to: at(span.end) }));
}
