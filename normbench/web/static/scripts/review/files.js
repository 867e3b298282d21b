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
  const { text, is_plain: isPlain, warnings } = opened.answer;
  if (warnings.length) notify(warnings.join(" "));
  // A text area knows only one kind of line end.
  const shown = isPlain ? text.replace(/\r\n?/g, "\n") : text.replaceAll("\r", " ");
  const lineEnd = text.match(/\r\n?|\n/)?.[0] ?? "\n";
  const options = { ...opened.options, model: model.id };
  await replaceText(shown, { file, name: file.name, options, isPlain, lineEnd });
}

export async function download() {
  const { source, pages } = session;
  const name = (source?.name ?? "text.txt").replace(/(\.[^.]*)?$/, "-normalised$1");
  if (source && !source.isPlain) {
    const response = await upload("corrected", source.file, { ...source.options, model: model.id });
    saveFile(await response.blob(), name);
  } else {
    const text = await (await send("review/text", { model: model.id, text: pages.text })).text();
    saveFile(new Blob([text.replaceAll("\n", source?.lineEnd ?? "\n")], { type: "text/plain" }), name);
  }
}
