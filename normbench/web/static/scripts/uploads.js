// The user's own pairs: uploading, previewing, replacing and removing them.

import { get, request, uploadWithHelp } from "./api.js";
import { $, aside, counted, el, fill, handler, hint, notify, onFileChosen, table } from "./dom.js";

let replaced = null;

/** Tells the screen to list the datasets anew, and which one to tick. */
const announce = (id) => dispatchEvent(new CustomEvent("datasetschange", { detail: id }));

async function preview({ id, name }) {
  const { pairs, total, changed } = await get(`datasets/${id}`);
  const rows = pairs.map((pair) => el("tr", {}, pair.map((side) => el("td", { className: "old" }, side))));
  const shown = total > pairs.length ? ` The first ${pairs.length} are shown.` : "";
  $("preview-title").textContent = name;
  fill($("preview-pairs"), hint(`${counted(total, "pair")}; the sides differ in ${changed.toLocaleString("en")}.${shown}`), table(["Old", "New"], rows));
  $("preview").showModal();
}

async function remove({ id, name }) {
  await request(`/api/datasets/${id}`, { method: "DELETE" });
  notify(`Removed ${name}.`);
  announce();
}

function replace(upload) {
  replaced = upload;
  $("replacement-file").click();
}

async function add(file, query) {
  const uploaded = await uploadWithHelp("pairs", file, query);
  if (!uploaded) return;
  notify(`${file.name}: ${uploaded.answer.description}.`);
  announce(uploaded.answer.id);
}

export function drawUploads(uploads) {
  const button = (label, action, upload) =>
    el("button", { type: "button", className: "quiet", "aria-label": `${label} ${upload.name}`, onclick: handler(() => action(upload)) }, label);
  const row = (upload) =>
    el("li", { className: "row" }, el("span", { className: "grows" }, upload.name, " ", aside(upload.language ?? "")), [
      button("Preview", preview, upload),
      button("Replace", replace, upload),
      button("Remove", remove, upload),
    ]);
  fill($("uploads"), uploads.map(row));
}

onFileChosen($("upload-pairs"), $("pairs-file"), (file) => add(file, { lang: $("pairs-language").value }));
onFileChosen(null, $("replacement-file"), (file) => add(file, { lang: replaced.language ?? "", replaces: replaced.id }));
