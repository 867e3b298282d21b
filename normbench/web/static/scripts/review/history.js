// What Undo can take back: the decisions made in the text that is open.

import { post } from "../api.js";
import { $, notify } from "../dom.js";

const history = [];

function drawButtons() {
  for (const [button, home] of [[$("undo"), $("result")], [$("spellings-undo"), $("spelling-list")]]) {
    if (!history.length && document.activeElement === button) home.focus();
    button.disabled = !history.length;
  }
}

/** An entry with no `word` is an approval. */
export function remember({ model, ids, word }) {
  if (ids.length) history.push({ model, ids, word });
  drawButtons();
}

export function forgetHistory() {
  history.length = 0;
  drawButtons();
}

/** Gives the entry that it took off. */
export async function undo() {
  const entry = history.at(-1);
  if (!entry) return null;
  const { deleted } = await post("decisions/delete", { model: entry.model, ids: entry.ids });
  if (history.at(-1) === entry) history.pop();
  drawButtons();
  const what = entry.word ? `decision on “${entry.word}”` : "approval";
  notify(deleted ? `Undid the ${what}.` : `Nothing was undone: the ${what} had been deleted already.`);
  return entry;
}

drawButtons();
