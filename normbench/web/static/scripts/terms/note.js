// Which note is on the Annotate screen: opening, typing, editing and exporting it.

import { latestOnly, post, send, uploadWithHelp } from "../api.js";
import { $, counted, handler, notify, onFileChosen, saveFile, showProblem } from "../dom.js";
import { NOTE } from "../examples.js";
import { located } from "../offsets.js";
import { asTyped, Edit, merged } from "./editing.js";
import { IndexPicker } from "./indexes.js";
import { Annotation, forServer } from "./spans.js";

const noteSignal = latestOnly();

export const picker = new IndexPicker($("annotate"), $("note-index"), useIndex);
export let note = null;
/** While the text of `note` is being edited. */
export let edit = null;

const hasTypedText = () => (note ? edit?.isChanged : $("note").value.trim());
const hasUnsavedWork = () => Boolean(note?.isUnsaved || hasTypedText());
const mayDiscard = () => !hasUnsavedWork() || confirm("Discard this note? It has text or corrections that you have not exported.");
const asFileName = (name) => name.replace(/[^\p{L}\p{N}_-]+/gu, "_").replace(/^-+/, "").match(/^.{1,80}/u)?.[0] ?? "note";

function present(annotation, editing = null) {
  [note, edit] = [annotation, editing];
  $("annotate").dispatchEvent(new Event("notechange"));
  $(note && !edit ? "marked-note" : "note").focus();
}

async function termsOf(text, signal, index = picker.current.id) {
  return located((await post("terms/extract", { index, text }, signal)).spans, text);
}

/** For spans with a place and a type: their assertions, and a concept of that type if one fits. */
export async function suggestions(text, spans, signal) {
  if (!spans.length) return [];
  return located((await post("terms/suggest", { index: picker.current.id, ...forServer(text, spans) }, signal)).spans, text);
}

/** Nothing on the screen changes until the server has accepted the new note. */
async function start(name, text, isSaved) {
  present(new Annotation({ name, text, spans: await termsOf(text, noteSignal()) }, isSaved));
}

async function findTerms() {
  const [signal, typed] = [noteSignal(), $("note").value];
  if (edit && !edit.isChanged) return present(note);
  const text = edit?.text ?? typed;
  const found = await termsOf(text, signal);
  if (typed !== $("note").value) return;
  if (!edit) return present(new Annotation({ name: "note", text, spans: found }, false));
  const { kept, removed, lost } = edit.carried();
  const corrected = await reassessed(kept, signal);
  if (typed !== $("note").value) return;
  if (lost && !confirm(`You have changed the words of ${counted(lost, "corrected term")}. Go on without ${lost > 1 ? "them" : "it"}?`)) return;
  note.become({ name: edit.name, text, spans: merged(found, corrected, removed), removed });
  present(note);
}

/** Where an edit changes what the note says of a term, as a new "no" does, it needs checking anew. */
async function reassessed(kept, signal) {
  const [before, after] = await Promise.all([
    suggestions(edit.before.text, kept.map(({ old }) => old), signal),
    suggestions(edit.text, kept.map(({ span }) => span), signal),
  ]);
  return kept.map(({ span }, number) => {
    const { assertion, subject, history } = after[number];
    const isSame = assertion === before[number].assertion && subject === before[number].subject && history === before[number].history;
    return isSame ? span : { ...span, assertion, subject, history, verified: false };
  });
}

function toggleEditing() {
  if (edit?.isChanged && !confirm("Discard your changes to the text?")) return;
  noteSignal();
  $("note").value = asTyped(note.text);
  present(note, edit ? null : new Edit(note.state));
}

function clear() {
  if (!mayDiscard()) return;
  noteSignal();
  $("note").value = "";
  present(null);
}

async function open(file) {
  if (!mayDiscard()) return;
  const signal = noteSignal();
  const opened = await uploadWithHelp("note", file, { index: picker.current.id });
  if (!opened || signal.aborted) return;
  const { name, text, spans, warnings } = opened.answer;
  if (!spans) return start(asFileName(name), text, true);
  const theirs = located(spans, text).map((span) => ({ ...span, corrected: true }));
  // What the file leaves unmarked was the user's choice too.
  const removed = (await termsOf(text, signal)).filter((span) => !theirs.some((own) => own.from === span.from && own.to === span.to));
  present(new Annotation({ name: asFileName(name), text, spans: theirs, removed }, true));
  if (warnings.length) showProblem(new Error(warnings.join(" ")));
}

/** Corrections name concepts of one index, so they do not carry over to another. */
async function useIndex(id) {
  picker.revert();
  if (!note || id === picker.current.id) return picker.choose(id);
  const losesWork = note.isUnsaved && note.corrections > 0;
  if (losesWork && !confirm("Find the terms anew with the other index, and discard the corrections that you have not exported?")) return;
  const { name, text } = note.state;
  const annotation = new Annotation({ name, text, spans: await termsOf(text, noteSignal(), id) }, !note.isUnsaved);
  picker.choose(id);
  const editing = edit && new Edit(annotation.state);
  editing?.follow($("note").value);
  present(annotation, editing);
}

async function exportNote() {
  const [annotation, { state }] = [note, note];
  const answer = await send("terms/brat", { ...forServer(state.text, state.spans), name: state.name });
  saveFile(await answer.blob(), `${state.name}-brat.zip`);
  annotation.markSaved(state);
  notify(`Exported as ${state.name}-brat.zip, which Open reads again.`);
}

addEventListener("beforeunload", (event) => hasUnsavedWork() && event.preventDefault());
$("note").oninput = () => edit?.follow($("note").value);
$("note-form").onsubmit = handler(findTerms);
$("note-edit").onclick = handler(toggleEditing);
$("note-new").onclick = handler(clear);
$("note-example").onclick = handler(() => mayDiscard() && start("example", NOTE, true));
$("note-index").onchange = handler(() => useIndex($("note-index").value));
$("export-brat").onclick = handler(exportNote);
onFileChosen($("note-open"), $("note-file"), open);
