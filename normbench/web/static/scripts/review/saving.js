// Saving the open text as a document, reopening one, and asking before unsaved work goes.

import { fetched, get, post, upload } from "../api.js";
import { $, notify, stored } from "../dom.js";
import { choose, labelOf, model } from "../models.js";
import { showFile } from "./files.js";
import { drawDocument, isUnsaved, newDocumentId, replaceText, session } from "./session.js";

export const mayDiscard = () => !isUnsaved() || confirm("This text has work that is not saved. Discard it?");

/** Gives the name, or nothing if the user thinks better of it. */
async function askForName(name, warning = "") {
  const dialog = $("save-options");
  const isNote = model.task === "clinical";
  $("save-name").value = name;
  $("save-warning").textContent = warning || (isNote ? "This stores the whole note, unencrypted, until you delete it under Documents." : "");
  dialog.returnValue = "";
  dialog.showModal();
  $("save-name").select();
  await new Promise((resolve) => (dialog.onclose = resolve));
  return dialog.returnValue && $("save-name").value.trim();
}

/** A note's first words may well be a patient's name. */
export function suggestedName() {
  const firstWords = session.pages.text.trim().split("\n")[0].split(/\s+/).slice(0, 6).join(" ").slice(0, 60).toWellFormed();
  return session.document.name || (model.task === "clinical" ? "Note" : firstWords);
}

async function send({ id, revision }, name) {
  const { source, pages } = session;
  const common = { model: model.id, document: id, revision };
  if (source && !source.isPlain) return (await upload("save", source.file, { ...source.options, ...common, title: name })).json();
  return post("documents", { ...common, name, text: pages.text, line_end: source?.lineEnd ?? "\n" });
}

export async function saveAs(name) {
  const { document: open, pages } = session;
  const { text } = pages;
  try {
    Object.assign(open, { revision: (await send(open, name)).revision, name, savedText: text });
  } catch (error) {
    if (error.status !== 409) throw error;
    const copy = await askForName(`${name} (copy)`, "This document was saved from another window meanwhile. Your text can be saved beside it.");
    if (!copy) return false;
    Object.assign(open, { id: newDocumentId(), revision: 0 });
    return saveAs(copy);
  }
  drawDocument();
  return true;
}

export async function save() {
  if (!session.pages.text.trim()) return;
  const name = session.document.revision ? session.document.name : await askForName(suggestedName());
  if (name && (await saveAs(name))) notify(`Saved “${name}”. It is listed under Documents.`);
}

export async function reopen(id, withItsModel = true) {
  const before = session.pages.text;
  const saved = await get(`documents/${id}`);
  const modelId = withItsModel && labelOf(saved.model) ? saved.model : model.id;
  const file = !saved.is_plain && new File([await (await fetched(`documents/${id}/file`)).blob()], saved.file_name);
  const answer = file && (await (await upload("open", file, { ...saved.options, model: modelId })).json());
  if (session.pages.text !== before && !mayDiscard()) return;
  if (withItsModel && modelId !== saved.model) notify(`Its model “${saved.model}” is not on offer, so it is shown with ${model.label}.`);
  if (modelId !== model.id) choose(modelId);
  const opened = { id, name: saved.name, revision: saved.revision };
  // Its words come when the model is ready, which nothing here waits for.
  if (file) showFile(file, saved.options, answer, opened);
  else replaceText(saved.text, { name: saved.name, isPlain: true, lineEnd: saved.line_end }, opened);
}

/** After a reload, the saved document that was open. */
export async function restore() {
  const id = stored("sessionStorage", "document");
  if (!id) return;
  $("busy").textContent = "Reopening…";
  try {
    await reopen(id, false);
  } catch (error) {
    if (error.status !== 404) throw error;
  } finally {
    $("busy").textContent = "";
  }
}

/** If it is the open one, its text stays on the screen, as one that is not saved. */
export function forgetSaved(id) {
  if (id !== session.document.id) return;
  Object.assign(session.document, { revision: 0, hasWork: true });
  drawDocument();
}

addEventListener("beforeunload", (event) => isUnsaved() && event.preventDefault());
