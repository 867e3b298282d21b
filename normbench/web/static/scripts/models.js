// The model that Review, Spellings and Decisions share.

import { get } from "./api.js";
import { $, el, fill, option, stored } from "./dom.js";

const GROUPS = {
  "Your models": (model) => model.origin !== "built-in",
  "Historical spelling": (model) => model.origin === "built-in" && model.task === "historical",
  "Clinical notes": (model) => model.origin === "built-in" && model.task === "clinical",
};
const pickers = [$("model"), $("spellings-model"), $("decisions-model")];
let offered = [];

export let model;
export let unsureBelow;

export async function loadModels(wanted = stored("sessionStorage", "model")) {
  const answer = await get("models");
  [offered, unsureBelow] = [answer.models, answer.unsure_below];
  for (const picker of pickers) {
    const groups = Object.entries(GROUPS).map(([label, belongs]) =>
      el("optgroup", { label }, offered.filter(belongs).map(({ id, label }) => option(id, label))),
    );
    fill(picker, groups.filter((group) => group.children.length));
  }
  choose(labelOf(wanted) ? wanted : answer.default);
}

export const labelOf = (id) => offered.find((other) => other.id === id)?.label;

export function choose(id) {
  model = offered.find((other) => other.id === id);
  for (const picker of pickers) picker.value = id;
  stored("sessionStorage", "model", id);
  dispatchEvent(new Event("modelchange"));
}

for (const picker of pickers) picker.onchange = () => choose(picker.value);

export function markClasses({ kind, confidence, status = "proposed" }) {
  if (status === "locked") return "mark locked";
  const isUnsure = confidence < unsureBelow;
  if (kind === "unchanged" && status === "proposed" && !isUnsure) return "";
  const shown = kind === "unchanged" && isUnsure ? "flag" : kind;
  return `mark ${shown} ${status}${isUnsure ? " unsure" : ""}`;
}
