// The selected path's live charts, drawn by uPlot.
import { byId, element } from "./dom.js";
import { bitRate, percent, seconds } from "./format.js";

const HEIGHT = 160;
const LEAST_SPAN_SECONDS = 60;
const HEADROOM = 1.12;
const BAND_OPACITY = "30";
const WIDE_OPACITY = "60";

// A line's key names a figure of the history. A `wide` one stays visible under another that equals it.
// `leastTop` keeps noise near zero from filling a chart.
const CHARTS = [
  {
    title: "Bandwidth",
    format: bitRate,
    leastTop: 1000,
    lines: [
      { key: "capacity", label: "Capacity", colour: "blue", band: true },
      { key: "cross", label: "Cross traffic", colour: "orange", band: true },
      { key: "available", label: "Available", colour: "green" },
    ],
  },
  {
    title: "Load",
    format: percent,
    leastTop: 1,
    lines: [
      { key: "load", label: "Offered", colour: "orange", band: true },
      { key: "utilization", label: "Carried", colour: "blue" },
    ],
  },
  {
    title: "Delay",
    format: seconds,
    leastTop: 1e-4,
    lines: [
      { key: "rtt", label: "RTT", colour: "blue", wide: true },
      { key: "queueing", label: "Queueing", colour: "orange" },
      { key: "queueingP99", label: "p99", colour: "purple" },
      { key: "buffer", label: "Buffer", colour: "red", dash: [5, 4] },
    ],
  },
  {
    title: "Loss",
    format: percent,
    leastTop: 0.01,
    lines: [
      { key: "loss", label: "All", colour: "orange", wide: true },
      { key: "lossForward", label: "Forward", colour: "red" },
      { key: "lossReverse", label: "Return", colour: "purple" },
    ],
  },
];

const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();
const clockTime = (time) => new Date(1000 * time).toLocaleTimeString("en-GB");

let charts;

export function showCharts(history) {
  charts ??= CHARTS.map(create);
  for (const { plot, keys, frame } of charts) {
    const data = ["timeSeconds", ...keys].map((key) => history.map((point) => point[key] ?? null));
    frame.classList.toggle("no-data", !data.slice(1).some((column) => column.some((value) => value !== null)));
    plot.setData(data);
  }
}

function create({ title, format, leastTop, lines }) {
  const banded = lines.filter((line) => line.band);
  const edges = banded.flatMap(({ key }) => [key + "High", key + "Low"]);
  const frame = element("div", "plot");
  byId("charts").append(element("figure", "card", element("figcaption", "", title), frame));
  const options = {
    width: frame.clientWidth,
    height: HEIGHT,
    padding: [8, 26, 0, 0],
    cursor: { y: false, drag: { x: false, y: false }, sync: { key: "path" }, points: { show: false } },
    legend: { markers: { width: 0, fill: (_, index) => `var(--${lines[index - 1]?.colour})` } },
    scales: {
      x: { range: (plot) => timeRange(plot.data[0]) },
      y: { range: (_, __, top) => [0, HEADROOM * Math.max(top, leastTop)] },
    },
    axes: [axis(clockTime, { space: 70, size: 28 }), axis(format, { space: 30, size: 76 })],
    series: [
      { class: "unlisted" },
      ...lines.map((line) => series(line, format)),
      ...edges.map(() => ({ class: "unlisted", width: 0, points: { show: false } })),
    ],
    bands: banded.map(({ colour }, index) => {
      const high = 1 + lines.length + 2 * index;
      return { series: [high, high + 1], fill: () => themed(colour) + BAND_OPACITY };
    }),
  };
  const plot = new uPlot(options, [[]], frame);
  new ResizeObserver(() => plot.setSize({ width: frame.clientWidth, height: HEIGHT })).observe(frame);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => plot.redraw());
  return { plot, frame, keys: [...lines.map((line) => line.key), ...edges] };
}

function series({ label, colour, dash, wide }, format) {
  return {
    label,
    dash,
    width: wide ? 6 : 2,
    stroke: () => themed(colour) + (wide ? WIDE_OPACITY : ""),
    // A point between two gaps has no line to show it.
    points: { show: false, size: 5, fill: () => themed(colour), filter: (plot, index) => lonePoints(plot.data[index]) },
    // Away from the pointer, the legend shows the newest value.
    value: (plot, value, index, pointed) => format(pointed == null ? plot.data[index]?.at(-1) : value) ?? "–",
  };
}

function timeRange(times) {
  const last = times.at(-1) ?? Date.now() / 1000;
  return [Math.min(times[0] ?? last, last - LEAST_SPAN_SECONDS), last];
}

function lonePoints(values) {
  return [...values.keys()].filter((at) => values[at] != null && values[at - 1] == null && values[at + 1] == null);
}

function axis(format, layout) {
  return {
    ...layout,
    font: "11px " + themed("font"),
    stroke: () => themed("muted"),
    grid: { stroke: () => themed("line"), width: 1 },
    ticks: { show: false },
    values: (_, ticks) => ticks.map(format),
  };
}
