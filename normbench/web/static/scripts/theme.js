import { $, stored } from "./dom.js";

const system = matchMedia("(prefers-color-scheme: dark)");
let chosen = stored("localStorage", "theme");

const isDark = () => (chosen ? chosen === "dark" : system.matches);

function apply() {
  if (chosen) document.documentElement.dataset.theme = chosen;
  $("theme").textContent = isDark() ? "Light theme" : "Dark theme";
}

$("theme").onclick = () => {
  chosen = stored("localStorage", "theme", isDark() ? "light" : "dark");
  apply();
};
system.onchange = apply;
apply();
