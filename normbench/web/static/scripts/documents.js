// The list of saved documents.

import { fetched, get, request } from "./api.js";
import { $, counted, dated, el, fill, handler, notify, saveFile, tag } from "./dom.js";
import { labelOf } from "./models.js";
import { forgetSaved, mayDiscard, reopen } from "./review/saving.js";
import { session } from "./review/session.js";

async function open({ id }) {
  if (!mayDiscard()) return;
  await reopen(id);
  location.hash = "#review";
}

async function downloadOriginal({ id }) {
  const { name, file_name: fileName } = await get(`documents/${id}`);
  const content = await (await fetched(`documents/${id}/file`)).blob();
  saveFile(content, fileName ?? name.replace(/(\.txt)?$/i, ".txt"));
}

async function remove({ id, name }) {
  if (!confirm(`Delete “${name}” for good? Its decisions stay, under Decisions.`)) return;
  await request(`/api/documents/${id}`, { method: "DELETE" });
  forgetSaved(id);
  notify(`Deleted “${name}”.`);
  await show();
  $("document-list").focus();
}

function row(saved) {
  const button = (label, action, className) =>
    el("button", { className, "aria-label": `${label} ${saved.name}`, onclick: handler(() => action(saved)) }, label);
  const facts = [labelOf(saved.model) ?? saved.model, counted(saved.characters, "character"), dated(saved.saved_at)];
  return el(
    "li",
    { className: "row" },
    el(
      "div",
      { className: "grows" },
      el("span", { className: "old" }, saved.name),
      saved.id === session.document.id && [" ", tag("open")],
      el("div", { className: "hint" }, facts.join(" · ")),
    ),
    el("div", {}, button("Open", open, ""), button("Download original", downloadOriginal, "quiet"), button("Delete", remove, "quiet")),
  );
}

export async function show() {
  const { documents } = await get("documents");
  const empty = ["Nothing is saved yet. Press Save under ", el("a", { href: "#review" }, "Review"), "."];
  fill($("document-list"), documents.length ? el("ul", { className: "rows" }, documents.map(row)) : el("p", { className: "empty" }, empty));
}
