import "./theme.js";
import * as compare from "./compare.js";
import * as decisions from "./decisions.js";
import { $, handler } from "./dom.js";
import { loadModels } from "./models.js";
import * as review from "./review/screen.js";
import * as annotate from "./terms/annotate.js";
import * as search from "./terms/search.js";

const screens = new Map(Object.entries({ review, decisions, compare, search, annotate }));
let modelsLoaded = false;

const route = handler(async () => {
  const name = screens.has(location.hash.slice(1)) ? location.hash.slice(1) : "review";
  for (const link of document.querySelectorAll("nav a")) {
    const isCurrent = link.hash === `#${name}`;
    $(link.hash.slice(1)).hidden = !isCurrent;
    link.ariaCurrent = isCurrent ? "page" : null;
    if (isCurrent) document.title = `${link.textContent} · normbench`;
  }
  scrollTo(0, 0);
  if (!modelsLoaded) await loadModels();
  modelsLoaded = true;
  await screens.get(name).show();
});

addEventListener("hashchange", route);
route();
