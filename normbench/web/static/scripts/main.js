import "./theme.js";
import * as compare from "./compare.js";
import * as decisions from "./decisions.js";
import * as documents from "./documents.js";
import { $, handler, showProblem } from "./dom.js";
import { loadModels } from "./models.js";
import { restore } from "./review/saving.js";
import * as review from "./review/screen.js";
import * as spellings from "./spellings.js";
import * as annotate from "./terms/annotate.js";
import * as search from "./terms/search.js";

const screens = new Map(Object.entries({ review, spellings, documents, decisions, compare, search, annotate }));
let prepared = null;

async function prepare() {
  await loadModels().catch((error) => {
    prepared = null;
    throw error;
  });
  await restore().catch(showProblem);
}

const route = handler(async () => {
  const name = screens.has(location.hash.slice(1)) ? location.hash.slice(1) : "review";
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.hash === `#${name}`;
    $(link.hash.slice(1)).hidden = !isCurrent;
    link.ariaCurrent = isCurrent ? "page" : null;
    if (isCurrent) document.title = `${link.textContent} · normbench`;
  }
  scrollTo(0, 0);
  await (prepared ??= prepare());
  await screens.get(name).show();
});

/** A double click is one command. Its second click could even land on a button that has just moved there. */
function ignoreSecondClick(event) {
  if (event.detail < 2 || !event.target.closest("button:not(.repeats)") || event.target.closest("#annotate, #search, header")) return;
  event.preventDefault();
  event.stopPropagation();
}

addEventListener("click", ignoreSecondClick, { capture: true });
// Another tab may have started a job, or saved a document.
addEventListener("visibilitychange", () => {
  const name = location.hash.slice(1);
  if (!document.hidden && ["documents", "decisions", "compare"].includes(name)) screens.get(name).show().catch(showProblem);
});
addEventListener("hashchange", route);
route();
