// The settings being edited. The device alone decides what is valid: this only knows what to show and to send.

import { clamp } from "../shared/wording.js";
import CATALOG from "cellwarden:catalog";

export const BATTERY_KEYS = ["chemistry", "capacity_ah"];
const tidy = (value) => Number(value.toPrecision(6));

export class Draft {
  edits = new Map();
  /** Whether the settings that are not edited return to the chemistry's presets. */
  presets = false;

  constructor(layout, report) {
    this.layout = layout;
    this.report = report;
  }

  /** Takes newer settings from the device. Edits made for another chemistry are dropped. */
  rebase(report) {
    const other = report.settings.chemistry !== this.report.settings.chemistry;
    if (other || report.configured !== this.report.configured) this.discard();
    this.report = report;
  }

  discard() {
    this.edits.clear();
    this.presets = false;
  }

  get dirty() {
    return this.presets || this.edits.size > 0;
  }

  held(key) {
    return this.report.configured ? this.report.settings[key] : undefined;
  }

  value(key) {
    if (this.edits.has(key)) return this.edits.get(key);
    return this.presets && !BATTERY_KEYS.includes(key) ? this.preset(key) : this.held(key);
  }

  set(key, value) {
    this.edits.delete(key);
    if (key === "chemistry") this.usePresets(value !== this.held(key));
    if (value !== this.value(key)) this.edits.set(key, value);
  }

  usePresets(presets = true) {
    for (const key of this.edits.keys()) if (!BATTERY_KEYS.includes(key)) this.edits.delete(key);
    this.presets = presets;
  }

  /** A field of the catalog, which is one number or a list by chemistry, scaled to this battery. */
  #figure(key, field) {
    const row = CATALOG.settings[key];
    const column = Math.max(CATALOG.settings.chemistry.choices.indexOf(this.value("chemistry")), 0);
    const scales = { series: this.layout.series, capacity: field === "min" ? 1 : this.value("capacity_ah") };
    return (row[field][column] ?? row[field]) * (scales[row.scale] ?? 1);
  }

  bounds(key) {
    const low = this.#figure(key, "min");
    const rating = this.layout.ratings[CATALOG.settings[key].rating] ?? Infinity;
    return [low, Math.min(Math.max(low, this.#figure(key, "max")), rating)].map(tidy);
  }

  preset(key) {
    const { kind, choices } = CATALOG.settings[key];
    const value = tidy(clamp(this.#figure(key, "default"), ...this.bounds(key)));
    return kind === "boolean" ? value !== 0 : (choices?.[value] ?? value);
  }

  /** One unit, which the device refuses whole if its settings have changed since they were read. */
  command() {
    const pairs = [...this.edits].map(([key, value]) => `${key}=${value}`);
    if (this.presets) pairs.push("reset=true");
    if (this.report.configured) pairs.push(`revision=${this.report.revision}`);
    return `apply_settings ${pairs.join(",")}`;
  }
}
