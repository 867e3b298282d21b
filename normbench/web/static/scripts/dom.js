// Building the page. Strings only ever become text nodes, so nobody's text is read as markup.

export const $ = (id) => document.getElementById(id);

export function el(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes("-")) element.setAttribute(name, value);
    else element[name] = value;
  }
  fill(element, children);
  return element;
}

export function fill(element, ...children) {
  const fragment = new DocumentFragment();
  for (const child of children.flat(3)) if (child) fragment.append(child);
  element.replaceChildren(fragment);
}

export const hint = (text) => el("p", { className: "hint" }, text);
export const aside = (text) => el("span", { className: "aside" }, text);
export const tag = (text) => el("span", { className: "tag" }, text);
export const option = (value, label = value) => el("option", { value }, label);
export const percent = (share) => `${Math.round(100 * share)}%`;
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

export const dated = (seconds) => new Date(1000 * seconds).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

export function table(headings, rows) {
  const head = el("thead", {}, el("tr", {}, headings.map((heading) => el("th", {}, heading))));
  return el("table", {}, head, el("tbody", {}, rows));
}

export function item(content, note, onclick, current = false) {
  const properties = { type: "button", className: "item", onclick, "aria-current": current };
  return el("li", {}, el("button", properties, content, aside(note)));
}

/** The text, with each span replaced by what `draw` makes of it. */
export function withSpans(text, spans, draw) {
  const pieces = [];
  let position = 0;
  for (const span of spans) {
    pieces.push(text.slice(position, span.from), draw(span));
    position = span.to;
  }
  return [...pieces, text.slice(position)];
}

let noticeTimer;

export function notify(message) {
  clearTimeout(noticeTimer);
  fill($("notice"), message);
  noticeTimer = setTimeout(() => fill($("notice")), 2500 + 40 * message.length);
}

export const clearProblem = () => fill($("problem"));

export function showProblem(error) {
  if (error.name === "AbortError") return;
  fill($("notice"));
  fill($("problem"), el("span", {}, error.message), el("button", { onclick: clearProblem }, "Dismiss"));
}

/** An event handler that shows its errors. */
export function handler(action) {
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    clearProblem();
    try {
      await action(event);
    } catch (error) {
      showProblem(error);
    }
  };
}

export function saveFile(blob, name) {
  const href = URL.createObjectURL(blob);
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function onFileChosen(button, input, action) {
  if (button) button.onclick = () => input.click();
  input.onchange = handler(() => {
    const [file] = input.files;
    input.value = "";
    return file && action(file);
  });
}

/** Whether a key was pressed where it is text, or part of one of the browser's shortcuts. */
export function isTyping(event) {
  const fields = "textarea, select, dialog *, input:not([type=radio], [type=checkbox])";
  return event.altKey || event.ctrlKey || event.metaKey || event.target.matches(fields);
}

/** A browser may refuse to store anything. */
export function stored(storage, key, value) {
  try {
    if (value !== undefined) window[storage].setItem(key, value);
    return window[storage].getItem(key);
  } catch {
    return value ?? null;
  }
}
