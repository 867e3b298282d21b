// Opening and downloading. The file stays in the browser, and is sent again for its download.

import { send, upload, uploadWithHelp } from "../api.js";
import { $, notify, saveFile } from "../dom.js";
import { model } from "../models.js";
import { replaceText, session } from "./session.js";

export async function openFile(chosen) {
  // A copy, since a browser refuses to read a file again once it has changed on disk.
  const file = chosen.size < 2 ** 25 ? new File([await chosen.arrayBuffer()], chosen.name) : chosen;
  const before = session.pages.text;
  $("busy").textContent = `Opening ${file.name}…`;
  const opened = await uploadWithHelp("open", file, { model: model.id }).finally(() => ($("busy").textContent = ""));
  if (!opened) return;
  if (session.pages.text !== before && !confirm(`Replace what you have typed with ${file.name}?`)) return;
  await showFile(file, opened.options, opened.answer, { name: file.name });
}

export function showFile(file, options, { text, is_plain: isPlain, warnings, locks }, document) {
  if (warnings.length) notify(warnings.join(" "));
  // A text area knows only one kind of line end.
  const shown = isPlain ? text.replace(/\r\n?/g, "\n") : text.replaceAll("\r", " ");
  const lineEnd = text.match(/\r\n?|\n/)?.[0] ?? "\n";
  return replaceText(shown, { file, name: file.name, options, isPlain, lineEnd, locks, language: model.language }, document);
}

/** Which passages are in another language, and so locked, depends on the model. */
export async function relock() {
  const { source } = session;
  if (!source || source.isPlain || source.language === model.language) return;
  const { id, language } = model;
  const { locks } = await (await upload("open", source.file, { ...source.options, model: id })).json();
  if (model.language === language) Object.assign(source, { locks, language });
}

export async function download() {
  const { source, pages, document } = session;
  const common = { model: model.id, document: document.id };
  if (source && !source.isPlain) {
    const response = await upload("corrected", source.file, { ...source.options, ...common });
    saveFile(await response.blob(), source.name.replace(/(\.[^.]*)?$/, "-normalised$1"));
  } else {
    const text = await (await send("review/text", { ...common, text: pages.text })).text();
    const [, stem, extension = ".txt"] = (source?.name ?? (document.name || "text")).match(/^(.*?)(\.[a-z\d]{1,10})?$/is);
    saveFile(new Blob([text.replaceAll("\n", source?.lineEnd ?? "\n")], { type: "text/plain" }), `${stem}-normalised${extension}`);
  }
}
