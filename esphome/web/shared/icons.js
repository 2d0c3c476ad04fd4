import { svg } from "./dom.js";

const STROKES = {
  house: "M3 11.5 12 4l9 7.5M5.5 10v10h13V10M12.8 10.5 10.5 14.5h3L11.2 18",
  alert: "M12 4 2.5 20h19zM12 10v5m0 2.5v.1",
  stop: "M8.5 3h7L21 8.5v7L15.5 21h-7L3 15.5v-7zM12 7.5V13m0 3.4v.1",
  closed: "M2 14h3m14 0h3M5 14a1.5 1.5 0 1 0 0-.1M16 14a1.5 1.5 0 1 0 0-.1M8 14h8",
  open: "M2 14h3m14 0h3M5 14a1.5 1.5 0 1 0 0-.1M16 14a1.5 1.5 0 1 0 0-.1M7.8 13 16 6.5",
  balancing: "M7 6l5 5 5-5M7 13l5 5 5-5",
  thermometer: "M10 14V5a2 2 0 0 1 4 0v9a4 4 0 1 1-4 0zM12 10v7",
  arrow: "M9 5l7 7-7 7",
};

export const icon = (name) =>
  svg("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, svg("path", { d: STROKES[name] }));
