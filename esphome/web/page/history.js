// The last hour of readings, as this tab has seen them. The device itself keeps none.

import { section } from "../shared/battery.js";
import { html, svg } from "../shared/dom.js";
import { known } from "../shared/wording.js";

const KEEP_MS = 3600e3;
const SHORTEST_WINDOW_MS = 60e3;
// A background tab is woken once a minute. A longer silence is drawn as a gap.
const HIDDEN_GAP_MS = 90e3;
const GAP_MS = 10e3;
const STORE = "cellwarden-history";
// `span` is the least height of a plot, so that noise does not fill it.
const PLOTS = [
  { title: "soc", lines: ["soc"], unit: "%", decimals: 1, span: 2 },
  { title: "current", lines: ["current"], unit: "A", decimals: 1, span: 2 },
  { title: "cell_range", lines: ["low", "high"], unit: "V", decimals: 3, span: 0.02 },
  { title: "voltage", lines: ["voltage"], unit: "V", decimals: 2, span: 0.2 },
  { title: "probe_range", lines: ["coldest", "hottest"], unit: "°C", decimals: 1, span: 4 },
];

/** Storage may be switched off or full, and the page works without it. */
export function remember(store, key, value) {
  try {
    if (value !== undefined) window[store].setItem(key, JSON.stringify(value));
    return JSON.parse(window[store].getItem(key));
  } catch {
    return null;
  }
}

export class History {
  #samples = remember("sessionStorage", STORE) ?? [];

  constructor() {
    addEventListener("pagehide", () => remember("sessionStorage", STORE, this.#samples));
  }

  add({ soc, current, voltage, cells, temperatures }) {
    const time = Date.now();
    const joined = time - this.#samples.at(-1)?.time < (document.hidden ? HIDDEN_GAP_MS : GAP_MS);
    const range = (values) => [Math.min(...values.filter(known)), Math.max(...values.filter(known))];
    const [[low, high], [coldest, hottest]] = [range(cells), range(temperatures)];
    this.#samples = this.#samples.filter((sample) => sample.time > time - KEEP_MS && sample.time < time);
    this.#samples.push({ time, joined, soc, current, voltage, low, high, coldest, hottest });
  }

  #plot({ title, lines, unit, decimals, span }, words, start, width) {
    const values = lines.flatMap((line) => this.#samples.map((sample) => sample[line])).filter(known);
    if (!values.length) return null;
    const [least, most] = [Math.min(...values), Math.max(...values)];
    const height = Math.max(most - least, span);
    const top = (least + most + height) / 2;
    const trace = (line) =>
      this.#samples.map((sample, at) => {
        if (!known(sample[line])) return "";
        const point = `${((1000 * (sample.time - start)) / width).toFixed(1)} ${((100 * (top - sample[line])) / height).toFixed(1)}`;
        return sample.joined && known(this.#samples[at - 1]?.[line]) ? `L${point}` : `M${point}h0`;
      });
    const now = [...new Set(lines.map((line) => words.number(this.#samples.at(-1)[line], decimals)))].join(" … ");
    const label = words.say("plot", { low: words.number(least, decimals), high: words.number(most, decimals, unit) });
    return html(
      "figure.plot",
      null,
      html("figcaption", null, words.say(title), html("b", null, `${now} ${unit}`)),
      html(
        "small",
        { "aria-hidden": "true" },
        [top, top - height].map((tick) => html("span", null, words.number(tick, decimals))),
      ),
      svg(
        "svg",
        { viewBox: "0 0 1000 100", preserveAspectRatio: "none", role: "img", "aria-label": label },
        lines.map((line) => svg("path", { d: trace(line).join("") })),
      ),
    );
  }

  draw(words) {
    const end = this.#samples.at(-1).time;
    const width = Math.max(end - this.#samples[0].time, SHORTEST_WINDOW_MS);
    const plots = PLOTS.map((plot) => this.#plot(plot, words, end - width, width));
    return section(words.say("history"), words.say("last", { time: words.duration(width / 1000) }), plots);
  }
}
