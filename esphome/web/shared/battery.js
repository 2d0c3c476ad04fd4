// Draws the parts of a battery from a snapshot (docs/home-assistant.md), for the card and the device's page.
// Each takes the snapshot, a Wording and, where entities can be opened, `open(entity_id)`.

import { html, svg } from "./dom.js";
import { icon } from "./icons.js";
import { clamp, known } from "./wording.js";

const RING_SWEEP = 75;
const LOW_SOC_PCT = 15;
const MOST_COLUMNS = 8;

/** A button where there is an entity to open, and otherwise a plain box. */
function opening(selector, entityId, open, label, ...children) {
  if (!entityId || !open) return html(selector, { role: label && "img", "aria-label": label }, children);
  return html(`button${selector}`, { type: "button", "aria-label": label, onclick: () => open(entityId) }, children);
}

export const section = (title, note, ...children) =>
  html("section", null, html(".heading", null, html("h3", null, title), note && html("span", null, note)), children);

export const drawStatus = (status, words) => html(`span.status.${status}`, null, words.say(`status_${status}`));

function arc(kind, fromPct, toPct) {
  const [from, to] = [fromPct, toPct].map((pct) => (clamp(pct, 0, 100) * RING_SWEEP) / 100);
  const dash = { "stroke-dasharray": `${to - from} 200`, "stroke-dashoffset": -from };
  return to > from && svg(`circle.${kind}`, { cx: 50, cy: 50, r: 43, pathLength: 100, ...dash });
}

function drawRing(battery, words, open) {
  const { soc_pct: soc, soc_sigma_pct: sigma } = battery;
  const doubt = known(soc) && known(sigma) && `±${words.number(sigma, sigma < 9.95 ? 1 : 0, "%")}`;
  const rough = known(soc) && battery.soc_uncertain && words.say("estimate");
  const label = [words.say("soc"), known(soc) ? words.number(soc, 0, "%") : words.say("unknown"), doubt, rough];
  return opening(
    `.ring.${known(soc) && soc < LOW_SOC_PCT ? "low" : ""}`,
    battery.entities?.soc,
    open,
    label.filter(Boolean).join(" "),
    svg(
      "svg",
      { viewBox: "0 0 100 100" },
      arc("track", 0, 100),
      known(soc) && arc("level", 0, soc),
      doubt && arc("doubt", soc - sigma, soc + sigma),
    ),
    html("b", null, words.number(soc, 0), known(soc) && html("small", null, "%")),
    html("span", null, doubt),
    html("em", null, rough),
  );
}

function outlook(battery, words, way) {
  const seconds = { in: battery.time_to_full_s, out: battery.time_to_empty_s }[way];
  const facts = [
    known(seconds) && words.say(`until_${way}`, { time: words.duration(seconds) }),
    way === "in" && battery.stage_text,
    battery.request && words.say(`request_${battery.request}`),
  ];
  return facts.filter(Boolean).map((fact) => html("span", null, fact, " "));
}

/** The state of charge, and the power that flows between the battery and everything else. */
export function drawOverview(battery, words, open) {
  const watts = battery.power_w;
  const way = !known(watts) || Math.abs(watts) < 1 ? "still" : watts > 0 ? "in" : "out";
  const power = words.power(known(watts) ? Math.abs(watts) : null);
  const readings = [
    known(battery.voltage_v) && words.number(battery.voltage_v, 2, "V"),
    known(battery.current_a) && words.number(battery.current_a, 1, "A"),
  ];
  const label = known(watts) ? words.say(`flow_${way}`, { power }) : `${words.say("power")} ${words.say("unknown")}`;
  return html(
    ".overview",
    null,
    drawRing(battery, words, open),
    html(
      ".flow",
      null,
      opening(
        `.power.${way}`,
        battery.entities?.discharge_power,
        open,
        label,
        html("b", null, power),
        html("span.wire", null, html("i"), way !== "still" && icon("arrow")),
        icon("house"),
      ),
      html("p", null, readings.filter(Boolean).join(" · ")),
      html("p.muted", null, outlook(battery, words, way)),
    ),
  );
}

/** Always drawn, even when empty: a screen reader announces only what enters a region that was already there. */
export function drawFaults(battery, words, reset) {
  const line = (fault) =>
    html(
      `p.notice.${fault.severity}`,
      null,
      icon(fault.severity === "trip" ? "stop" : "alert"),
      html("span", null, html("b", null, `${words.say(fault.severity)}: `), fault.message),
      fault.latched && html("em", null, words.say("latched")),
    );
  // A fault is announced when it comes or changes, and not each time that its figure moves.
  const version = [words.language, ...battery.faults.map((fault) => [fault.key, fault.severity, fault.number])].join();
  const resettable = reset && battery.faults.some((fault) => fault.latched);
  return html(
    ".faults",
    null,
    html(
      ".unseen",
      { "aria-live": "polite", "data-version": version },
      battery.faults.map((fault) => fault.message).join(". "),
    ),
    battery.faults.map(line),
    resettable && html("button.action", { type: "button", onclick: reset }, words.say("reset_faults")),
  );
}

/** The worst severity among the faults that name this cell or probe. */
function severityOf(battery, source, number) {
  const own = battery.faults.filter((fault) => fault.source === source && fault.number === number);
  return own.some((fault) => fault.severity === "trip") ? "trip" : own.length ? "warning" : "";
}

export function drawCells(battery, words, open) {
  const { cells } = battery;
  if (!cells.length) return null;
  const volts = cells.map((cell) => cell.voltage_v).filter(known);
  const [lowest, highest] = [Math.min(...volts), Math.max(...volts)];
  const [empty, full] = [battery.cell_min_v ?? lowest - 0.1, battery.cell_max_v ?? highest + 0.1];
  const draw = ({ number, voltage_v: value, balancing, entity_id: entityId }) => {
    const first = cells.find((cell) => cell.voltage_v === value).number === number;
    const extreme = first && highest > lowest && { [lowest]: "lowest", [highest]: "highest" }[value];
    const severity = severityOf(battery, "cell", number);
    const marks = [extreme, balancing && "balancing", severity].filter(Boolean);
    const reading = known(value) ? words.number(value, 3, "V") : words.say("unknown");
    const height = known(value) ? clamp((100 * (value - empty)) / (full - empty), 3, 100) : 0;
    return opening(
      `.cell.${marks.join(".")}`,
      entityId,
      open,
      [words.say("cell_number", { number }), reading, ...marks.map((mark) => words.say(mark))].join(", "),
      html("span.bar", null, html("i", { style: `height:${height.toFixed(1)}%` }), balancing && icon("balancing")),
      html("b", null, words.number(value, 3)),
      html("span", null, number, { highest: " ▲", lowest: " ▼" }[extreme]),
    );
  };
  const columns = Math.ceil(cells.length / Math.ceil(cells.length / MOST_COLUMNS));
  const scale = volts.length && words.say("bars", { low: words.number(empty, 2), high: words.number(full, 2, "V") });
  return section(
    words.say("cells"),
    volts.length > 1 && words.say("spread", { spread: words.number((highest - lowest) * 1000, 0, "mV") }),
    html(".cells", { style: `--columns:${columns}` }, cells.map(draw)),
    html(
      "p.legend",
      null,
      html("span", null, scale || null),
      cells.some((cell) => cell.balancing) && html("span", null, icon("balancing"), words.say("balancing")),
    ),
  );
}

export function drawTemperatures(battery, words, open) {
  const draw = (probe) =>
    opening(
      `.chip.${severityOf(battery, "probe", probe.number)}`,
      probe.entity_id,
      open,
      null,
      icon("thermometer"),
      html("span", null, probe.name, probe.role === "mosfet" && " (MOSFET)", " "),
      html("b", null, words.temperature(probe.value_c)),
    );
  const chips = battery.temperatures.map(draw);
  return chips.length ? section(words.say("temperatures"), null, html(".chips", null, chips)) : null;
}

const why = (item) => item.reason && item.reason !== "ok" && html("small", null, item.reason_text);

/** `control(item)` adds to a switch's tile, for a page that can turn it. */
export function drawSwitches(battery, words, open, control) {
  const draw = (item) => {
    const path = item.key !== "balance";
    // A blocked MOSFET is on while current flows the other way, which would otherwise heat its diode.
    const sparing = path && item.on && Boolean(item.reason) && !["ok", "emergency"].includes(item.reason);
    const state = item.on == null ? "unknown" : sparing ? "blocked" : item.on ? "on" : "off";
    return opening(
      `.tile.${state === "on" ? "on" : path && item.requested && state !== "unknown" ? "blocked" : ""}`,
      item.entity_id,
      open,
      null,
      html("span", null, words.say(`switch_${item.key}`), " "),
      html("b", null, icon(item.on ? "closed" : "open"), words.say(state), " "),
      why(item),
      sparing && html("small", null, " ", words.say("sparing")),
      control?.(item),
    );
  };
  const tiles = battery.switches.map(draw);
  return tiles.length ? section(words.say("switches"), null, html(".tiles", null, tiles)) : null;
}

export function drawLimits(battery, words) {
  const draw = (limit) =>
    html(
      ".row",
      null,
      html("span", null, words.say(`limit_${limit.key}`), why(limit)),
      html("b", null, words.number(limit.value, limit.unit === "V" ? 2 : 1, limit.unit)),
    );
  return battery.limits.length ? section(words.say("limits"), null, battery.limits.map(draw)) : null;
}

export function drawMembers(battery, words, open) {
  const draw = (member) =>
    opening(
      ".row.member",
      member.entity_id,
      open,
      null,
      html("span", null, member.name, " "),
      drawStatus(member.status, words),
      html("b", null, " ", words.number(member.soc_pct, 0, "%"), " ", html("small", null, words.power(member.power_w))),
      html("span.meter", null, html("i", { style: `width:${clamp(member.soc_pct ?? 0, 0, 100)}%` })),
    );
  return battery.members.length ? section(words.say("members"), null, battery.members.map(draw)) : null;
}

/** What the battery holds, and how healthy it is. */
export function describe(battery, words) {
  const { capacity_kwh: capacity, soc_pct: soc, health_pct: health } = battery;
  const decimals = capacity < 10 ? 2 : 1;
  const stored = { left: words.number((capacity * soc) / 100, decimals), all: words.number(capacity, decimals, "kWh") };
  const facts = [
    known(capacity) && known(soc) && words.say("stored", stored),
    known(health) && words.say("health_is", { health: words.number(health, 0, "%") }),
  ];
  return facts.filter(Boolean).join(" · ");
}
