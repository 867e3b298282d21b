// Editing the original. The text area holds one page, but "all" means the whole text.

import { $ } from "../dom.js";
import { mayDiscard } from "./saving.js";
import { replaceText, rewrite, session, typed } from "./session.js";

const area = $("original");
let replacesAll = false;

const isAllSelected = () => area.value.length > 0 && area.selectionStart === 0 && area.selectionEnd === area.value.length;
const isPaged = () => session.pages.pages.length > 1;

/** Whether one is a corrected copy of the other, and so still the same document. */
function isRevision(old, text) {
  const [before, after] = [old, text].map((version) => new Set(version.split(/\s+/).filter(Boolean)));
  const shared = [...after].filter((word) => before.has(word)).length;
  return 2 * shared >= Math.max(before.size, after.size);
}

area.oncopy = area.oncut = (event) => {
  if (!isPaged() || !isAllSelected()) return;
  event.preventDefault();
  event.clipboardData.setData("text/plain", session.pages.text);
  if (event.type === "cut" && !area.readOnly && mayDiscard()) replaceText("");
};

area.onbeforeinput = (event) => {
  replacesAll = isAllSelected() && !event.inputType.startsWith("history");
  // The browser's own undo could bring back only the page that is shown.
  if (replacesAll && isPaged() && !mayDiscard()) event.preventDefault();
};

area.oninput = () => {
  const [text, isWhole] = [area.value, replacesAll];
  replacesAll = false;
  if (!isWhole) return typed();
  return rewrite(text, isRevision(session.pages.text, text));
};
