// What the page knows of the device, kept up to date.

import { Link } from "./link.js";
import ENTITY_KEYS from "cellwarden:entities";

const POLL_EVERY_MS = 1500;
const STALE_AFTER_MS = 6000;
// The reports, each with the entities whose change means that it has news.
const NEWS = {
  device: [],
  faults: ["faults", "warnings"],
  limits: [
    "charge_limit_reason",
    "discharge_limit_reason",
    "request",
    "charge_current_limit",
    "discharge_current_limit",
  ],
  settings: ["settings_revision"],
  trips: ["trip_count"],
  calibration: [],
};
// These hold figures that move while no entity changes.
const DRIFTING = ["faults", "limits"];
const DRIFT_POLLS = 4;

export class Device {
  title = "Cellwarden";
  states = {};
  reports = {};
  heardAt;
  #due = new Set(Object.keys(NEWS));
  #link = new Link(
    (title) => this.#greeted(title),
    (id, value) => this.#changed(ENTITY_KEYS[id], value),
  );

  /** `onNews(topic)` is called after each report. */
  constructor(onNews) {
    this.onNews = onNews;
  }

  get ready() {
    return ["live", ...Object.keys(NEWS)].every((topic) => this.reports[topic]);
  }

  get stale() {
    return !(Date.now() - this.heardAt < STALE_AFTER_MS);
  }

  /** The stream has opened. The device may have restarted, even with other firmware. */
  #greeted(title) {
    this.title = title;
    for (const topic of Object.keys(NEWS)) this.#due.add(topic);
  }

  #changed(key, value) {
    if (!key || this.states[key] === value) return;
    this.states[key] = value;
    for (const [topic, keys] of Object.entries(NEWS)) if (keys.includes(key)) this.#due.add(topic);
  }

  async #read(topic) {
    this.#due.delete(topic);
    try {
      this.reports[topic] = await this.#link.report(topic);
    } catch {
      this.#due.add(topic);
      return false;
    }
    if (topic === "live") this.heardAt = Date.now();
    this.onNews(topic);
    return true;
  }

  /** Entities follow the battery slowly, to spare Home Assistant's database, so the readings are asked for. */
  async follow() {
    for (let poll = 1; ; poll++) {
      if (poll % DRIFT_POLLS === 0) for (const topic of DRIFTING) this.#due.add(topic);
      let answering = await this.#read("live");
      for (const topic of [...this.#due]) answering &&= await this.#read(topic);
      await new Promise((resolve) => setTimeout(resolve, POLL_EVERY_MS));
    }
  }

  /** Runs a command, then reads the report that it changes. Nothing is left waiting for a lost link to return. */
  async command(line, topic = "live") {
    if (this.stale) throw new Error("no link");
    await this.#link.command(line);
    await this.#read(topic);
  }
}
