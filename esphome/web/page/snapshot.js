// Turns the device's reports and states into the snapshot that the shared drawing code takes.

import { known } from "../shared/wording.js";
import CATALOG from "cellwarden:catalog";

const IDLE_BELOW_W = 1;
// Each switch, with the entities that may show its real state, the truest first.
const SWITCH_STATES = {
  charge: ["charge_switch", "charge_allowed"],
  discharge: ["discharge_switch", "discharge_allowed"],
  balance: ["balancing_active"],
};
const LIMIT_UNITS = { charge_voltage: "V", charge_current: "A", discharge_current: "A" };
// The source and unit of the figures that come with a limit's reason.
const REASON_FIGURES = {
  high_cell: ["cell", "V"],
  low_cell: ["cell", "V"],
  cold: ["probe", "°C"],
  hot: ["probe", "°C"],
  mosfet_hot: ["probe", "°C"],
  soc_cap: [null, "%"],
  reserve: [null, "%"],
};

/** "Cell over-voltage: cell 7, 3.700 V, limit 3.650 V". */
function sentence(words, key, [source, unit], number, value, limit) {
  const figure = (amount) => words.number(amount, unit === "V" ? 3 : 1, unit);
  const facts = [
    source && number && `${words.say(source)} ${number}`,
    unit && known(value) && figure(value),
    unit && known(limit) && `${words.say("limit")} ${figure(limit)}`,
  ];
  return [words.say(key), facts.filter(Boolean).join(", ")].filter(Boolean).join(": ");
}

export function toFault({ fault: key, severity, source: number, value, limit, latched }, words) {
  const figures = CATALOG.faults[key] ?? [];
  return {
    key,
    severity,
    latched,
    number,
    source: figures[0],
    message: sentence(words, key, figures, number, value, limit),
  };
}

function toSwitch(key, states, words) {
  const reason = states[`${key}_reason`];
  const on = SWITCH_STATES[key].map((entity) => states[entity]).find((state) => state !== undefined);
  return { key, on, reason, requested: states[key], reason_text: reason && words.say(reason) };
}

function toLimit(key, { value, reason, source, seen, threshold }, words) {
  const text = sentence(words, reason, REASON_FIGURES[reason] ?? [], source, seen, threshold);
  return { key, value, unit: LIMIT_UNITS[key], reason: reason === "setting" ? "ok" : reason, reason_text: text };
}

function statusOf(faults, watts) {
  if (faults.length) return faults[0].severity === "trip" ? "fault" : "warning";
  if (!(Math.abs(watts) >= IDLE_BELOW_W)) return "idle";
  return watts > 0 ? "charging" : "discharging";
}

export function toSnapshot({ states, reports }, words) {
  const { live, limits, device: layout } = reports;
  const settings = reports.settings.configured ? reports.settings.settings : {};
  const faults = reports.faults.faults.map((event) => toFault(event, words));
  faults.sort((a, b) => (b.severity === "trip") - (a.severity === "trip"));
  const watts = known(live.voltage) && known(live.current) ? live.voltage * live.current : null;
  const seconds = (minutes) => (known(minutes) ? minutes * 60 : null);
  return {
    status: statusOf(faults, watts),
    capacity_kwh: (CATALOG.nominal_v[settings.chemistry] * layout.series * settings.capacity_ah) / 1000,
    soc_pct: live.soc,
    soc_sigma_pct: states.soc_uncertainty,
    soc_uncertain: states.soc_uncertain,
    health_pct: states.health,
    voltage_v: live.voltage,
    current_a: live.current,
    power_w: watts,
    time_to_empty_s: seconds(states.time_to_empty),
    time_to_full_s: seconds(states.time_to_full),
    cells: live.cells.map((voltage_v, at) => ({
      number: at + 1,
      voltage_v,
      balancing: ((live.balancing >> at) & 1) === 1,
    })),
    cell_min_v: settings.cell_undervoltage_v,
    cell_max_v: settings.cell_overvoltage_v,
    temperatures: live.temperatures.map((value_c, at) => ({
      number: at + 1,
      name: words.say(`probe_${layout.probes[at]}`, { number: at + 1 }),
      value_c,
    })),
    switches: Object.keys(SWITCH_STATES)
      .filter((key) => key in states)
      .map((key) => toSwitch(key, states, words)),
    limits: Object.keys(LIMIT_UNITS).map((key) => toLimit(key, limits[key], words)),
    stage_text: words.say(limits.stage),
    request: limits.request.mode === "none" ? null : limits.request.mode,
    faults,
  };
}
