import { get, request } from "./api.js";
import { aside, el, fill, handler } from "./dom.js";

const POLL_MILLISECONDS = 300;

/** Shows a job's progress in `box`, and tells whether it got done. `button` waits meanwhile. */
export async function follow(job, box, button) {
  const [stage, step, bar] = [el("strong", { role: "status" }), aside(""), el("progress", { "aria-label": "Progress" })];
  const onclick = handler(() => request(`/api/jobs/${job.id}`, { method: "DELETE" }));
  const stop = el("button", { type: "button", onclick }, "Stop");
  const text = el("span", { className: "grows" }, stage, " ", step);
  fill(box, el("div", { className: "job" }, el("div", { className: "row" }, text, stop), bar));
  button.disabled = true;
  try {
    while (job.state === "running") {
      const heading = job.stages.at(-1) ?? "Starting";
      if (stage.textContent !== heading) stage.textContent = heading;
      step.textContent = [job.step, `${Math.round(job.seconds)} s`].filter(Boolean).join(" · ");
      const [, number, total] = heading.match(/\((\d+) of (\d+)\)$/) ?? [];
      if (total) bar.value = (number - 0.5) / total;
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
      job = await get(`jobs/${job.id}`);
    }
  } catch (error) {
    job = { state: "failed", error: error.message };
  }
  button.disabled = false;
  const outcomes = {
    failed: el("div", { className: "failure", role: "alert" }, job.error),
    cancelled: el("div", { className: "job", role: "status" }, "Stopped."),
  };
  fill(box, outcomes[job.state]);
  return job.state === "done";
}
