// The connection guide: the order of wiring, and a drawing of this device's own pack with its present readings.

import { section } from "../shared/battery.js";
import { html, svg } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { known } from "../shared/wording.js";
import { panel } from "./monitor.js";

const CELL_PITCH = 34;
const [STACK_X, BOARD_X, TOP_Y] = [110, 250, 70];

function steps(layout) {
  const sensed = layout.cell_voltages;
  const keys = [
    "isolate",
    sensed && "harness",
    "negative",
    sensed && "sense",
    "positive",
    layout.probes.length && "probes",
  ];
  return [...keys, "choose", "compare", "loads"].filter(Boolean);
}

function drawPack({ device: layout, live }, order, words, stale) {
  const bottom = TOP_Y + layout.series * CELL_PITCH;
  const tapY = (tap) => bottom - tap * CELL_PITCH;
  const label = (x, y, text, kind = "") => svg(`text.${kind}`, { x, y: y + 4 }, text);
  const badge = (x, y, step) => [
    svg("circle.badge", { cx: x, cy: y, r: 10 }),
    label(x, y, order.indexOf(step) + 1, "step"),
  ];
  const cell = (_, at) => {
    const [y, reading] = [tapY(at + 1), stale ? null : live.cells[at]];
    return [
      svg("rect.body", { x: STACK_X - 24, y: y + 6, width: 48, height: CELL_PITCH - 12, rx: 4 }),
      label(STACK_X, y + CELL_PITCH / 2, at + 1),
      layout.cell_voltages &&
        label(42, y + CELL_PITCH / 2, words.number(reading, 3, "V"), known(reading) ? "" : "missing"),
    ];
  };
  const tap = (_, at) => [
    svg("path.sense", { d: `M${STACK_X} ${tapY(at)}H${BOARD_X}` }),
    svg("circle.joint", { cx: STACK_X, cy: tapY(at), r: 3 }),
    label(BOARD_X + 22, tapY(at), at),
  ];
  const [plusY, minusY] = [TOP_Y - 40, bottom + 40];
  return svg(
    "svg.pack",
    { viewBox: `0 0 330 ${minusY + 28}`, role: "img", "aria-label": words.say("drawing", { series: layout.series }) },
    svg("rect.body", { x: BOARD_X, y: plusY - 18, width: 74, height: minusY - plusY + 36, rx: 8 }),
    svg("path.sense", { d: `M${STACK_X} ${TOP_Y}V${bottom}` }),
    svg("path.plus", { d: `M${STACK_X} ${TOP_Y}V${plusY}H${BOARD_X}` }),
    svg("path.minus", { d: `M${STACK_X} ${bottom}V${minusY}H${BOARD_X}` }),
    svg("rect.body", { x: STACK_X + 18, y: plusY - 7, width: 36, height: 14 }),
    label(STACK_X + 36, plusY - 18, words.say("fuse")),
    label(BOARD_X + 37, plusY, "BMS +"),
    label(BOARD_X + 37, minusY, "BMS −"),
    Array.from({ length: layout.series }, cell),
    layout.cell_voltages && [Array.from({ length: layout.series + 1 }, tap), badge(BOARD_X - 40, bottom, "sense")],
    badge(BOARD_X - 40, minusY, "negative"),
    badge(BOARD_X - 40, plusY, "positive"),
  );
}

export function drawGuide({ reports, stale }, words) {
  const layout = reports.device;
  const order = steps(layout);
  const caution = (key) => html("p.notice.warning", null, icon("alert"), html("span", null, words.say(key)));
  const item = (step) =>
    html("li", null, html("b", null, words.say(`step_${step}`)), " ", words.say(`how_${step}`, layout));
  return [
    caution("guide_fuse"),
    !layout.charge_switch && !layout.discharge_switch && caution("guide_no_switch"),
    html(
      ".columns",
      null,
      panel(
        section(
          words.say("order"),
          null,
          html("ol", null, order.map(item)),
          html("p.muted", null, words.say("guide_reverse")),
        ),
      ),
      panel(section(words.say("your_pack"), words.say("in_series", layout), drawPack(reports, order, words, stale))),
    ),
  ];
}
