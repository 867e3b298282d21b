// The OpenAPI description as a page, with a form to try each operation.

import "./theme.js";
import { request } from "./api.js";
import { $, aside, el, fill, handler, hint, saveFile } from "./dom.js";

const description = await (await fetch("/openapi.json")).json();

const resolved = (schema) => (schema.$ref ? description.components.schemas[schema.$ref.split("/").at(-1)] : schema);

/** A schema in the manner of a TypeScript type. */
function outline(reference, indent = "") {
  const schema = resolved(reference);
  if (schema.anyOf) return schema.anyOf.map((choice) => outline(choice, indent)).join(" | ");
  if (schema.enum) return schema.enum.map((value) => JSON.stringify(value)).join(" | ");
  if (schema.prefixItems) return `[${schema.prefixItems.map((part) => outline(part, indent)).join(", ")}]`;
  if (schema.items) return `[${outline(schema.items, indent)}]`;
  if (schema.additionalProperties) return `{name: ${outline(schema.additionalProperties, indent)}}`;
  if (!schema.properties) return schema.type ?? "any";
  const fields = Object.entries(schema.properties).map(([name, field]) => {
    const optional = schema.required?.includes(name) ? "" : "?";
    const comment = field.description ? `  // ${field.description}` : "";
    return `${indent}  ${name}${optional}: ${outline(field, `${indent}  `)}${comment}\n`;
  });
  return `{\n${fields.join("")}${indent}}`;
}

function example(reference) {
  const { properties, required = [] } = resolved(reference);
  const blank = { string: "", integer: 0, array: [] };
  return Object.fromEntries(required.map((name) => [name, properties[name].examples?.[0] ?? blank[properties[name].type]]));
}

function trial(method, path, { parameters = [], requestBody }) {
  const schema = requestBody?.content["application/json"]?.schema;
  const inputs = parameters.map(({ name, required, description }) => el("input", { name, required, placeholder: description ?? "" }));
  const body = schema
    ? el("textarea", { rows: 5, spellcheck: false, "aria-label": "Body", value: JSON.stringify(example(schema), null, 2) })
    : requestBody && el("input", { type: "file", required: true, "aria-label": "File" });
  const output = el("div", { role: "status" });
  const onsubmit = handler(async () => {
    const values = Object.fromEntries(inputs.map((input) => [input.name, input.value]));
    const query = parameters.filter((parameter) => parameter.in === "query" && values[parameter.name]).map(({ name }) => [name, values[name]]);
    const url = `${path.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(values[name]))}?${new URLSearchParams(query)}`;
    const answer = request(url, { method, body: schema ? body.value : body?.files[0] });
    fill(output, el("pre", {}, await answer.then(shown, (error) => `${error.status ?? ""} ${error.message}`)));
  });
  const fields = inputs.map((input) => el("label", {}, input.name, input));
  const send = el("div", { className: "row" }, el("button", { className: "primary" }, "Send"));
  return el("form", { className: "fields", onsubmit }, el("h3", {}, "Try it"), fields, body, send, output);
}

async function shown(response) {
  const type = response.headers.get("content-type");
  if (type.includes("json")) return JSON.stringify(await response.json(), null, 2);
  if (type.startsWith("text/")) return response.text();
  saveFile(await response.blob(), "answer");
  return "The answer was downloaded.";
}

function card({ method, path, operation }) {
  const part = (title, holder) => {
    const schema = holder?.content?.["application/json"]?.schema;
    return schema && [el("h3", {}, title), el("pre", { tabIndex: 0 }, outline(schema))];
  };
  const summary = el("summary", {}, el("code", {}, `${method} ${path}`), aside(operation.description));
  const answer = operation.responses[200] ?? operation.responses[202];
  return el("details", { className: "card operation" }, summary, part("Body", operation.requestBody), part("Answer", answer), trial(method, path, operation));
}

const operations = Object.entries(description.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({ method: method.toUpperCase(), path, operation })),
);
$("operations").append(hint(description.info.description));
for (const topic of new Set(operations.map(({ operation }) => operation.tags[0]))) {
  $("operations").append(el("h2", {}, topic), ...operations.filter(({ operation }) => operation.tags[0] === topic).map(card));
}
