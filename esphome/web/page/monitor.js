// The live monitor.

import { drawCells, drawFaults, drawLimits, drawOverview, drawSwitches } from "../shared/battery.js";
import { drawTemperatures, section } from "../shared/battery.js";
import { html } from "../shared/dom.js";
import { known } from "../shared/wording.js";
import { toFault } from "./snapshot.js";

const METHODS = ["kalman", "hybrid", "counting"];

export const panel = (...children) => children.some(Boolean) && html(".panel", null, children);
const row = (name, note, value) =>
  html(".row", null, html("span", null, name, note && html("small", null, note)), html("b", null, value));

function drawMethods({ live, settings }, words) {
  const chosen = settings.settings.estimator;
  const draw = (method) =>
    row(words.say(method), method === chosen && words.say("in_use"), words.number(live[`soc_${method}`], 1, "%"));
  return section(words.say("methods"), null, METHODS.map(draw));
}

function drawTotals(states, words) {
  const totals = [
    ["energy_in", 2, "kWh"],
    ["energy_out", 2, "kWh"],
    ["cycles", 1, ""],
  ].filter(([key]) => known(states[key]));
  const rows = totals.map(([key, decimals, unit]) =>
    row(words.say(key), null, words.number(states[key], decimals, unit)),
  );
  return rows.length > 0 && section(words.say("totals"), null, rows);
}

function drawTrips({ total, trips }, words) {
  const when = (time) => (time ? new Date(time * 1000).toLocaleString(words.locale) : words.say("no_clock"));
  const rows = trips.map((trip) => row(toFault(trip, words).message, when(trip.time)));
  const list = html(".trips", { tabindex: 0, role: "group", "aria-label": words.say("trips") }, rows);
  return section(words.say("trips"), words.say("in_all", { total }), rows.length > 0 && list);
}

/** `act(line, topic)` runs a command and shows its failure. */
export function drawMonitor(device, battery, history, words, act) {
  const { states, reports } = device;
  const toggle = ({ key, requested }) => {
    const turn = () => {
      if (requested && key === "discharge" && !confirm(words.say("confirm_discharge_off"))) return;
      act(`switch ${key} ${requested ? "off" : "on"}`);
    };
    const attributes = { role: "switch", "aria-checked": String(requested), "aria-label": words.say(`allow_${key}`) };
    return html("button.toggle", { ...attributes, disabled: device.stale, onclick: turn }, words.say("allow"));
  };
  return [
    drawFaults(battery, words, () => act("reset_faults", "faults")),
    html(
      ".columns",
      null,
      html(
        "",
        null,
        panel(drawOverview(battery, words), drawCells(battery, words), drawTemperatures(battery, words)),
        panel(drawSwitches(battery, words, null, toggle), drawLimits(battery, words)),
      ),
      html(
        "",
        null,
        panel(history.draw(words)),
        panel(drawMethods(reports, words), drawTotals(states, words), drawTrips(reports.trips, words)),
      ),
    ),
  ];
}
