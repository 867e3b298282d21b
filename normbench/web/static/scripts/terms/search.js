import { get, latestOnly, post } from "../api.js";
import { $, aside, el, fill, handler, hint, item, notify, option, percent, tag } from "../dom.js";
import { offerIndexes } from "./indexes.js";

const searchSignal = latestOnly();
const conceptSignal = latestOnly();
let indexes;
let matches = [];

const index = () => $("search-index").value;
const phrase = () => $("phrase").value.replace(/\s+/g, " ").trim();

function drawMatches(currentId) {
  const row = (match) =>
    item(el("span", {}, match.name), `${match.stage} · ${percent(match.score)}`, handler(() => visit(match.id)), match.id === currentId);
  const nothing = phrase()
    ? "No concept matches. Try fewer or other words, or any type."
    : `Type above to search ${indexes.get(index()).concepts.toLocaleString("en")} concepts.`;
  fill($("matches"), matches.length ? el("ol", { className: "list" }, matches.map(row)) : hint(nothing));
}

async function search() {
  const signal = searchSignal();
  conceptSignal();
  const query = { index: index(), phrase: phrase(), type: $("search-type").value || null };
  const answer = query.phrase ? await post("terms/search", query, signal) : { matches: [] };
  signal.throwIfAborted();
  matches = answer.matches;
  drawMatches(matches[0]?.id);
  if (matches.length) await open(matches[0].id);
  else fill($("concept"), el("p", { className: "empty" }, "A concept’s synonyms, types and neighbours appear here."));
}

async function visit(id) {
  await open(id);
  drawMatches(id);
  $("concept").focus();
}

async function open(id) {
  const signal = conceptSignal();
  const concept = await post("terms/concept", { index: index(), id }, signal);
  signal.throwIfAborted();
  const link = (other) => el("button", { onclick: handler(() => visit(other.id)) }, other.name);
  const links = (title, others) => [
    el("h3", {}, title),
    others.length ? el("div", { className: "links", role: "group", "aria-label": title }, others.map(link)) : hint("None"),
  ];
  const synonyms = concept.synonyms.map((name) => el("li", {}, name));
  fill(
    $("concept"),
    el("h2", { className: "headline" }, concept.name),
    el("p", { className: "facts" }, el("code", {}, concept.id), [...new Set([concept.group, ...concept.types])].filter(Boolean).map(tag)),
    el("h3", {}, "Synonyms"),
    synonyms.length ? el("ul", { className: "synonyms" }, synonyms) : hint("None"),
    links("Broader", concept.broader),
    links("Narrower", concept.narrower),
    concept.related.length > 0 && el("details", {}, el("summary", {}, `Related (${concept.related.length})`), el("div", { className: "links" }, concept.related.map(link))),
    shortcutForm(concept),
  );
}

function shortcutForm(concept) {
  const input = el("input", { className: "grows", value: phrase(), required: true, maxLength: 200, spellcheck: false });
  const onsubmit = handler(async () => {
    drawShortcuts(await post("terms/shortcuts", { index: index(), phrase: input.value, id: concept.id }));
    notify(`“${input.value}” now finds ${concept.name} first.`);
  });
  return el("form", { className: "row", onsubmit }, el("label", { className: "grows" }, "Find it by", input), el("button", {}, "Save shortcut"));
}

function drawShortcuts({ shortcuts }) {
  const row = ([words, concepts]) => {
    const onclick = handler(async () => {
      drawShortcuts(await post("terms/shortcuts/delete", { index: index(), phrase: words }));
      $("phrase").focus();
    });
    const button = el("button", { className: "quiet", onclick, "aria-label": `Delete the shortcut ${words}` }, "Delete");
    return el("div", { className: "row" }, el("span", { className: "grows" }, words, aside(` → ${concepts.map((it) => it.name).join("; ")}`)), button);
  };
  const rows = Object.entries(shortcuts).map(row);
  fill($("shortcuts"), rows.length ? rows : hint("Save a phrase of your own with a concept, and it will find that concept first."));
}

async function useIndex() {
  fill($("search-type"), option("", "Any"), indexes.get(index()).types.map((type) => option(type)));
  drawShortcuts(await get("terms/shortcuts", { index: index() }));
  await search();
}

$("phrase").oninput = $("search-type").onchange = handler(search);
$("search-index").onchange = handler(useIndex);

export async function show() {
  if (indexes) return;
  indexes = await offerIndexes($("search"), $("search-index"), (it) => it.concepts);
  if (indexes.size) await useIndex();
}
