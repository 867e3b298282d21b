// A long text is shown a page at a time, so that a keystroke costs the same in any text.

import { codePoints } from "../offsets.js";

const PAGE = 3000;
const LONGEST_PAGE = 2 * PAGE;
// A word that is broken across lines stays on one page.
const CUTS = [/(?<![-¬⸗‐\u00ad][^\S\n]*)\n/, /[.!?] /, /\s/, /[^\ud800-\udbff]/];

function paginate(text) {
  const pages = [];
  let start = 0;
  while (text.length - start > LONGEST_PAGE) {
    const stretch = text.slice(start + PAGE, start + 1.5 * PAGE);
    const cut = CUTS.map((pattern) => pattern.exec(stretch)).find(Boolean);
    const end = start + PAGE + (cut ? cut.index + cut[0].length : 0);
    pages.push(text.slice(start, end));
    start = end;
  }
  return [...pages, text.slice(start)];
}

export class Pages {
  constructor(text = "") {
    this.pages = paginate(text);
    this.number = 0;
  }

  get text() {
    return this.pages.join("");
  }

  get current() {
    return this.pages[this.number];
  }

  /** In code points. */
  get start() {
    return codePoints(this.pages.slice(0, this.number).join(""));
  }

  /** Whether the page grew so long that it became several. */
  edit(text) {
    const pages = paginate(text);
    this.pages.splice(this.number, 1, ...pages);
    return pages.length > 1;
  }

  numberAt(offset) {
    let end = 0;
    const number = this.pages.findIndex((page) => (end += codePoints(page)) > offset);
    return number < 0 ? this.pages.length - 1 : number;
  }
}
