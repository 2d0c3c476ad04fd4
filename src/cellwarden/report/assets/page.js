// Draws the report's plots, and keeps their time ranges together.
const data = JSON.parse(document.getElementById("data").textContent);
const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name);
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#8c6d31", "#7b61c9", "#7f8c8d"];
const CONFIG = { responsive: true, displayModeBar: false, doubleClick: false, showTips: false };
// A finger that drags must scroll the page; the buttons zoom there.
const TOUCH = matchMedia("(pointer: coarse)").matches;

const x = data.seconds.map((seconds) => (data.dated ? 1000 * seconds : seconds / 3600));
const whole = [x[0], Math.max(x.at(-1), x[0] + 1e-3)];
let shown = whole;
const forAxis = (value) => (data.dated ? new Date(value).toISOString().slice(0, -1) : value);
const axisX = x.map(forAxis);
const cellColour = (cell) => (cell === data.weak ? colour("--bad") : PALETTE[(cell - 1) % PALETTE.length]);

function layout(height, xaxis) {
  const axis = { gridcolor: colour("--rule"), zerolinecolor: colour("--quiet") };
  return {
    height,
    margin: { l: 48, r: 8, t: 8, b: 40 },
    paper_bgcolor: colour("--page"),
    plot_bgcolor: colour("--page"),
    font: { color: colour("--text"), family: "system-ui, sans-serif" },
    xaxis: { ...axis, zeroline: false, ...xaxis },
    yaxis: { ...axis, fixedrange: true },
    legend: { orientation: "h", y: 1, yanchor: "bottom" },
    dragmode: TOUCH ? false : "zoom",
  };
}

function visibleRange(plot) {
  let [low, high] = [Infinity, -Infinity];
  for (const { y } of plot.data.filter((line) => line.visible !== "legendonly")) {
    y.forEach((value, i) => {
      if (value === null || x[i + 1] < shown[0] || x[i - 1] > shown[1]) return;
      low = Math.min(low, value);
      high = Math.max(high, value);
    });
  }
  const margin = 0.05 * (high - low) || 0.5;
  return low <= high ? [low - margin, high + margin] : [0, 1];
}

function show(from, to) {
  const width = Math.min(to - from, whole[1] - whole[0]);
  const start = Math.min(Math.max(from, whole[0]), whole[1] - width);
  shown = [start, start + width];
  for (const plot of plots) {
    Plotly.relayout(plot, { "xaxis.range": shown.map(forAxis), "yaxis.range": visibleRange(plot) });
  }
}

const plots = data.plots.map(([title, lines]) => {
  const heading = Object.assign(document.createElement("h3"), { textContent: title });
  const plot = Object.assign(document.createElement("div"), { className: "plot" });
  document.getElementById("plots").append(heading, plot);
  const traces = lines.map(([name, y], i) => ({
    name,
    x: axisX,
    y,
    mode: x.length > 1 ? "lines" : "markers",
    line: { width: 1.2, color: name.startsWith("Cell") ? cellColour(Number(name.slice(5))) : PALETTE[i] },
  }));
  const xaxis = { range: whole.map(forAxis), ...(data.dated ? { type: "date" } : { ticksuffix: " h" }) };
  const height = lines.length > 3 ? 340 + 5 * lines.length : 210;
  Plotly.newPlot(plot, traces, { ...layout(height, xaxis), hovermode: lines.length > 8 ? "closest" : "x unified" }, CONFIG);
  plot.on("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change || "xaxis.range[1]" in change) {
      show(...plot.layout.xaxis.range.map((end) => (data.dated ? millisecondsOf(end) : end)));
    }
  });
  plot.on("plotly_doubleclick", () => show(...whole));
  plot.on("plotly_restyle", () => show(...shown));
  return plot;
});

// Plotly leaves off the parts of a date that are zero.
function millisecondsOf(date) {
  const [year, month, day = 1, hour = 0, minute = 0, second = 0] = date.split(/[- :T]/).map(Number);
  return Date.UTC(year, month - 1, day, hour, minute) + 1000 * second;
}

for (const button of document.querySelectorAll(".zoom button")) {
  button.addEventListener("click", () => {
    const width = shown[1] - shown[0];
    const middle = (shown[0] + shown[1]) / 2 + width * Number(button.dataset.shift ?? 0);
    const half = Math.min(width * Number(button.dataset.scale ?? 1), whole[1] - whole[0]) / 2;
    show(middle - half, middle + half);
  });
}

if (data.boxes.length) {
  const boxes = data.boxes.map((cell) => ({
    type: "box",
    name: `Cell ${cell.cell}`,
    x: [cell.cell],
    lowerfence: [cell.lowest_v],
    q1: [cell.lower_quartile_v],
    median: [cell.median_v],
    q3: [cell.upper_quartile_v],
    upperfence: [cell.highest_v],
    marker: { color: cellColour(cell.cell) },
  }));
  const frame = layout(300, { dtick: 1, fixedrange: true, title: { text: "Cell" } });
  Plotly.newPlot("boxes", boxes, { ...frame, showlegend: false, yaxis: { ...frame.yaxis, ticksuffix: " V" } }, CONFIG);
}
