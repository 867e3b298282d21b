import { $, stored } from "./dom.js";

let token = stored("sessionStorage", "token");

async function request(path, { method = "POST", body, signal } = {}) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  let response;
  try {
    response = await fetch(path, { method, body, signal, headers });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new Error("normbench does not answer. Start “normbench serve” again; your text is still here.");
  }
  if (response.status === 401 && askForToken()) return request(path, { method, body, signal });
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({ error: `The server answered ${response.status}.` }));
  throw Object.assign(new Error(problem.error), { status: response.status });
}

function askForToken() {
  const given = prompt(token ? "That token was refused. Enter it again:" : "Enter this server’s token:");
  if (given) token = stored("sessionStorage", "token", given.replace(/[^!-~]/g, "") || "-");
  return Boolean(given);
}

export { request };
export const address = (path, query = {}) => `/api/${path}?${new URLSearchParams(query)}`;
export const fetched = (path, query) => request(address(path, query), { method: "GET" });
export const get = async (path, query) => (await fetched(path, query)).json();
export const send = (path, body, signal) => request(`/api/${path}`, { body: JSON.stringify(body), signal });
export const post = async (path, body, signal) => (await send(path, body, signal)).json();

const FILE_MEGABYTES = 20;

export function upload(path, file, query) {
  // A browser reports a refusal that comes in mid-upload as a lost connection.
  if (file.size > FILE_MEGABYTES * 2 ** 20) {
    throw new Error(`${file.name} is over ${FILE_MEGABYTES} MB. Split it, or use the command line.`);
  }
  return request(address(`files/${path}`, { ...query, name: file.name }), { body: file });
}

/** Uploads a file, asking how to read it until that works. Gives nothing if the user gives up. */
export async function uploadWithHelp(path, file, query) {
  const dialog = $("open-options");
  const form = dialog.querySelector("form");
  form.reset();
  for (let options = {}; ; options = Object.fromEntries(new FormData(form))) {
    try {
      return { options, answer: await (await upload(path, file, { ...query, ...options })).json() };
    } catch (error) {
      if (error.status !== 400 || !/--(column|encoding|format)/.test(error.message)) throw error;
      $("open-error").textContent = error.message.replace(/--(column|encoding|format)/g, "the $1");
      dialog.returnValue = "";
      dialog.showModal();
      await new Promise((resolve) => (dialog.onclose = resolve));
      if (!dialog.returnValue) return null;
    }
  }
}

/** Each call cancels the one before, so that a late answer cannot overwrite a newer one. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
