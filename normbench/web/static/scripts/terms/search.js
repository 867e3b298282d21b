import { get, latestOnly, post } from "../api.js";
import { $, aside, el, fill, handler, hint, item, notify, option, percent, tag } from "../dom.js";
import { IndexPicker } from "./indexes.js";

const searchSignal = latestOnly();
const conceptSignal = latestOnly();
const picker = new IndexPicker($("search"), $("search-index"), useIndex, (index) => index.concepts);
let matches = [];
/** The concept on show, and the index whose types are on offer. */
let openId, typesOf;

const index = () => picker.current.id;
const phrase = () => $("phrase").value.replace(/\s+/g, " ").trim();

function drawMatches() {
  const row = (match) =>
    item(el("span", {}, match.name), `${match.stage} · ${percent(match.score)}`, handler(() => visit(match.id)), match.id === openId);
  const nothing = phrase()
    ? "No concept matches. Try fewer or other words, or any type."
    : `Type above to search ${picker.current.concepts.toLocaleString("en")} concepts.`;
  fill($("matches"), matches.length ? el("ol", { className: "list" }, matches.map(row)) : hint(nothing));
}

async function findMatches() {
  const signal = searchSignal();
  const query = { index: index(), phrase: phrase(), type: $("search-type").value || null };
  const answer = query.phrase ? await post("terms/search", query, signal) : { matches: [] };
  signal.throwIfAborted();
  matches = answer.matches;
  drawMatches();
}

async function search() {
  conceptSignal();
  await findMatches();
  openId = undefined;
  if (matches.length) await open(matches[0].id);
  else fill($("concept"), el("p", { className: "empty" }, "A concept’s synonyms, types and neighbours appear here."));
}

async function visit(id) {
  await open(id);
  $("concept").focus();
}

async function open(id) {
  const signal = conceptSignal();
  const concept = await post("terms/concept", { index: index(), id }, signal);
  signal.throwIfAborted();
  openId = id;
  drawMatches();
  const link = (other) => el("button", { onclick: handler(() => visit(other.id)) }, other.name);
  const links = (title, others) => [
    el("h3", {}, title),
    others.length ? el("div", { className: "links", role: "group", "aria-label": title }, others.map(link)) : hint("The vocabulary gives none."),
  ];
  const synonyms = concept.synonyms.map((name) => el("li", {}, name));
  fill(
    $("concept"),
    el("h2", { className: "headline" }, concept.name),
    el("p", { className: "facts" }, el("code", {}, concept.id), [...new Set([concept.group, ...concept.types])].filter(Boolean).map(tag)),
    el("h3", {}, "Synonyms"),
    synonyms.length ? el("ul", { className: "synonyms" }, synonyms) : hint("None"),
    picker.current.has_hierarchy
      ? [links("Broader", concept.broader), links("Narrower", concept.narrower)]
      : [el("h3", {}, "Broader and narrower"), hint("This vocabulary has no hierarchy.")],
    concept.related.length > 0 && el("details", {}, el("summary", {}, `Related (${concept.related.length})`), el("div", { className: "links" }, concept.related.map(link))),
    shortcutForm(concept),
  );
}

function shortcutForm(concept) {
  const input = el("input", { className: "grows", value: phrase(), required: true, maxLength: 200, spellcheck: false });
  const onsubmit = handler(async () => {
    const shortcuts = await saved({ index: index(), phrase: input.value, id: concept.id });
    if (!shortcuts) return;
    drawShortcuts(shortcuts);
    notify(`“${input.value}” now finds ${concept.name} first.`);
    await findMatches();
  });
  return el("form", { className: "row", onsubmit }, el("label", { className: "grows" }, "Find it by", input), el("button", {}, "Save shortcut"));
}

/** Gives nothing if the phrase has a shortcut that the user would rather keep. */
async function saved(shortcut) {
  try {
    return await post("terms/shortcuts", { ...shortcut, replace: false });
  } catch (error) {
    if (error.status !== 409) throw error;
    return confirm(`${error.message} Replace that shortcut?`) ? post("terms/shortcuts", shortcut) : null;
  }
}

function drawShortcuts({ shortcuts }) {
  const row = ([words, concepts]) => {
    const onclick = handler(async () => {
      drawShortcuts(await post("terms/shortcuts/delete", { index: index(), phrase: words }));
      $("phrase").focus();
      await search();
    });
    const button = el("button", { className: "quiet", onclick, "aria-label": `Delete the shortcut ${words}` }, "Delete");
    return el("div", { className: "row" }, el("span", { className: "grows" }, words, aside(` → ${concepts.map((concept) => concept.name).join("; ")}`)), button);
  };
  const rows = Object.entries(shortcuts).map(row);
  fill($("shortcuts"), rows.length ? rows : hint("Save a phrase of your own with a concept, and it will find that concept first."));
}

async function useIndex(id) {
  picker.choose(id);
  typesOf = id;
  fill($("search-type"), option("", "Any"), picker.current.types.map((type) => option(type)));
  drawShortcuts(await get("terms/shortcuts", { index: id }));
  await search();
}

$("phrase").oninput = $("search-type").onchange = handler(search);
$("search-index").onchange = handler(() => useIndex($("search-index").value));

export async function show() {
  if (!(await picker.refresh())) return;
  if (typesOf !== index()) return useIndex(index());
  drawShortcuts(await get("terms/shortcuts", { index: index() }));
  await findMatches();
}
