// Jobs belong to the server, so any tab can follow and stop them.

import { get, request } from "./api.js";
import { aside, el, fill, handler } from "./dom.js";

const POLL_MILLISECONDS = 300;
const RETRY_MILLISECONDS = 1500;

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** The jobs of one kind, shown in `box`. `button` starts one, and waits while it runs. */
export class JobPanel {
  #followed = null;

  constructor(kind, box, button) {
    Object.assign(this, { kind, box, button });
  }

  /** Runs `order`, which gives a job or nothing, and follows that. Gives the job if it got done. */
  async start(order) {
    if (this.button.disabled) return null;
    this.button.disabled = true;
    try {
      const job = await order();
      return job && (await this.follow(job));
    } finally {
      this.button.disabled = Boolean(this.#followed);
    }
  }

  /** What was started before a reload, or in another tab. */
  async existing() {
    const jobs = (await get("jobs")).jobs.filter((job) => job.kind === this.kind);
    return { running: jobs.find((job) => job.state === "running"), done: jobs.find((job) => job.state === "done") };
  }

  /** Gives the job if it got done, and nothing if it is being followed already. */
  async follow(job) {
    if (this.#followed) return null;
    this.#followed = job.id;
    this.button.disabled = true;
    const ended = await this.#progress(job);
    this.#followed = null;
    this.button.disabled = false;
    const outcomes = {
      failed: el("div", { className: "failure", role: "alert" }, ended.error),
      cancelled: el("div", { className: "job", role: "status" }, "Stopped."),
    };
    fill(this.box, outcomes[ended.state]);
    return ended.state === "done" ? ended : null;
  }

  async #progress(job) {
    const [stage, step, bar] = [el("strong", { role: "status" }), aside(""), el("progress", { "aria-label": "Progress" })];
    const onclick = handler(() => request(`/api/jobs/${job.id}`, { method: "DELETE" }));
    const stop = el("button", { type: "button", onclick }, "Stop");
    const text = el("span", { className: "grows" }, stage, " ", step);
    fill(this.box, el("div", { className: "job" }, el("div", { className: "row" }, text, stop), bar));
    while (job.state === "running") {
      const heading = job.stages.at(-1) ?? "Starting";
      if (stage.textContent !== heading) stage.textContent = heading;
      const [, number, total] = heading.match(/\((\d+) of (\d+)\)$/) ?? [];
      if (total) bar.value = (number - 0.5) / total;
      await pause(POLL_MILLISECONDS);
      try {
        job = await get(`jobs/${job.id}`);
        step.textContent = [job.step, `${Math.round(job.seconds)} s`].filter(Boolean).join(" · ");
      } catch (error) {
        // A refusal is final. After any other failure the job may well be running.
        if (error.status < 500) return { state: "failed", error: error.message };
        step.textContent = "normbench does not answer. Trying again…";
        await pause(RETRY_MILLISECONDS);
      }
    }
    return job;
  }
}
