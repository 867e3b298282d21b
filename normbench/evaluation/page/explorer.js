// Draws the list of errors. Corpus text enters the page as text nodes only.
"use strict";

const PAGE_LENGTH = 25;
const CONTEXT_TOKENS = 6;

function element(name, className, ...children) {
  const node = document.createElement(name);
  node.className = className;
  node.append(...children);
  return node;
}

function fill(select, labels) {
  select.replaceChildren(...labels.map((label, index) => new Option(label, index)));
}

function searchable(text) {
  return text.normalize("NFC").toLowerCase();
}

function corpusCell(text, className = "") {
  if (text === "") return element("td", `${className} nothing`, "∅");
  const visible = text.replace(/^ | $/g, "␣");
  return element("td", `${className} corpus`, element("bdi", "", visible));
}

function tallyCard({ title, headings, rows }) {
  const isNumber = (column) => typeof rows[0]?.[column] === "number";
  const head = headings.map((text, column) => element("th", isNumber(column) ? "count" : "", text));
  const cell = (value) =>
    typeof value === "number" ? element("td", "count", value.toLocaleString("en")) : corpusCell(value);
  const table = element(
    "table",
    "",
    element("thead", "", element("tr", "", ...head)),
    element("tbody", "", ...rows.map((row) => element("tr", "", ...row.map(cell)))),
  );
  const content = rows.length ? element("div", "scrolls", table) : element("p", "note", "None.");
  return element("article", "card", element("h3", "", title), content);
}

function unpack(text, system) {
  return system.mistakes.map(([position, ...numbers]) => {
    const [expected, found, kind] = numbers.map((number) => text.strings[number]);
    const token = text.strings[text.tokens[position]];
    const haystack = searchable([token, expected, found].join("\t"));
    return { position, token, expected, found, kind, haystack };
  });
}

function mistakeRow(text, { position, token, expected, found, kind }) {
  const sentence = text.ends.findIndex((end) => end > position);
  const start = Math.max(text.ends[sentence - 1] ?? 0, position - CONTEXT_TOKENS);
  const end = Math.min(text.ends[sentence], position + 1 + CONTEXT_TOKENS);
  const words = (from, to) => text.tokens.slice(from, to).map((n) => text.strings[n]).join(" ");
  return element(
    "tr",
    "",
    element("td", "corpus before", words(start, position)),
    corpusCell(token, "token"),
    element("td", "corpus after", words(position + 1, end)),
    corpusCell(found, "found"),
    corpusCell(expected, "expected"),
    element("td", "kind", kind),
  );
}

function explore(root) {
  const texts = JSON.parse(root.querySelector("script").textContent);
  const control = (name) => root.querySelector(`[name=${name}]`);
  const [textChoice, systemChoice, kindChoice, query] = ["text", "system", "kind", "query"].map(control);
  const [list, count, more] = [".errors tbody", "output", "button"].map((s) => root.querySelector(s));
  let text, mistakes, kinds, matches;

  function chooseText() {
    text = texts[textChoice.value];
    fill(systemChoice, text.systems.map((system) => system.name));
    chooseSystem();
  }

  function chooseSystem() {
    const system = text.systems[systemChoice.value];
    mistakes = unpack(text, system);
    kinds = [...new Set(mistakes.map((mistake) => mistake.kind))].sort();
    fill(kindChoice, ["any", ...kinds]);
    root.querySelector(".tallies").replaceChildren(...system.tallies.map(tallyCard));
    search();
  }

  function search() {
    const wanted = searchable(query.value.trim());
    const kind = kinds[kindChoice.value - 1];
    matches = mistakes.filter((it) => it.haystack.includes(wanted) && (!kind || it.kind === kind));
    count.value = `${matches.length.toLocaleString("en")} of ${mistakes.length.toLocaleString("en")}`;
    list.replaceChildren();
    showMore();
  }

  function showMore() {
    const shown = list.rows.length;
    const next = matches.slice(shown, Math.max(2 * shown, PAGE_LENGTH));
    for (const mistake of next) list.append(mistakeRow(text, mistake));
    more.hidden = list.rows.length === matches.length;
  }

  textChoice.addEventListener("change", chooseText);
  systemChoice.addEventListener("change", chooseSystem);
  kindChoice.addEventListener("change", search);
  query.addEventListener("input", search);
  more.addEventListener("click", showMore);
  fill(textChoice, texts.map((each) => each.name));
  chooseText();
}

document.querySelectorAll("#explorer").forEach(explore);
