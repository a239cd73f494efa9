// The selected path's charts, drawn by uPlot. The two directions stand side by side.
import { byId, element } from "./dom.js";
import { bitRate, clockTime, dayAndMinute, percent, seconds } from "./format.js";

const HEIGHT = 118;
const HEADROOM = 1.12;
const BAND_OPACITY = "30";
const WIDE_OPACITY = "50";
const DASHED = [5, 4];
const DAY_SECONDS = 86400;

// A line's key names a figure of the history. A `band` is its 95 % interval, and `right` puts it on the second axis.
// An `optional` one is listed only while it has values, and a `wide` one stays visible over another that equals it.
// `leastTop` keeps noise near zero from filling a chart.
const OF_A_DIRECTION = [
  {
    title: "load and loss",
    left: { format: percent, leastTop: 1 },
    right: { format: percent, leastTop: 0.02 },
    lines: [
      { key: "load", label: "Load", colour: "orange", band: true, optional: true },
      { key: "load_at_least", label: "Load ≥", colour: "orange", dash: DASHED, optional: true },
      { key: "utilization", label: "Carried", colour: "blue", wide: true, optional: true },
      { key: "loss", label: "Loss (right)", colour: "red", right: true },
    ],
  },
  {
    title: "queueing and jitter",
    left: { format: seconds, leastTop: 1e-3 },
    lines: [
      { key: "queueing_p50_seconds", label: "Median", colour: "orange" },
      { key: "queueing_p99_seconds", label: "p99", colour: "purple" },
      { key: "jitter_seconds", label: "Jitter", colour: "blue" },
      { key: "buffer_seconds", label: "Buffer", colour: "red", dash: DASHED, optional: true },
    ],
  },
  {
    title: "bandwidth",
    left: { format: bitRate, leastTop: 1000 },
    lines: [
      { key: "capacity_bps", label: "Capacity", colour: "blue", band: true, optional: true },
      { key: "capacity_bps_at_least", label: "Capacity ≥", colour: "blue", dash: DASHED, optional: true },
      { key: "available_bps", label: "Available", colour: "green", band: true, optional: true },
      { key: "available_bps_at_least", label: "Available ≥", colour: "green", dash: DASHED, optional: true },
    ],
  },
];

const OF_THE_PATH = [
  {
    title: "Round trip",
    left: { format: seconds, leastTop: 1e-3 },
    lines: [
      { key: "rtt_min_seconds", label: "Least", colour: "green" },
      { key: "rtt_p50_seconds", label: "Median", colour: "blue" },
      { key: "rtt_p99_seconds", label: "p99", colour: "purple" },
    ],
  },
  {
    title: "Packets without an answer",
    left: { format: percent, leastTop: 0.02 },
    lines: [{ key: "loss", label: "Lost", colour: "red" }],
  },
];

const themed = (name) => getComputedStyle(document.documentElement).getPropertyValue("--" + name).trim();
const isKnown = (value) => value !== null;

/** By title. A chart is made when a path first needs it. */
const charts = new Map();

/** What all charts show at present. */
let shown;

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => charts.forEach(({ plot }) => plot.redraw()));

/** `zoom` is called with the span that the reader has dragged over. */
export function showCharts(history, events, ways, span, zoom) {
  shown = { events, span, zoom };
  const wanted = [
    ...OF_A_DIRECTION.flatMap((kind) => ways.map(({ way, name }) => ({ ...kind, way, title: `${name}: ${kind.title}` }))),
    ...OF_THE_PATH,
  ];
  const rows = withGaps(history);
  // In the middle of its period, or of as much of it as has passed.
  const times = rows.map(({ time_seconds: start }) => (start + Math.min(start + history.step, history.to)) / 2);
  for (const [title, { card }] of charts) card.hidden = !wanted.some((kind) => kind.title === title);
  wanted.forEach((kind, place) => {
    if (!charts.has(kind.title)) charts.set(kind.title, create(kind));
    const { plot, card, keys } = charts.get(kind.title);
    const columns = keys.map((key) => rows.map((point) => (kind.way ? point[kind.way] : point)?.[key] ?? null));
    card.style.order = place;
    plot.root.parentElement.classList.toggle("no-data", !columns.some((column) => column.some(isKnown)));
    const legend = plot.root.querySelectorAll(".u-series");
    kind.lines.forEach(({ optional }, at) => (legend[at + 1].hidden = Boolean(optional) && !columns[at].some(isKnown)));
    plot.setData([times, ...columns]);
  });
}

/** An empty point after each break, so that no line bridges a time in which nothing was watched. */
function withGaps({ points, step }) {
  return points.flatMap((point, at) => {
    const next = point.time_seconds + step;
    return points[at + 1]?.time_seconds > next ? [point, { time_seconds: next }] : [point];
  });
}

function create({ title, left, right, lines }) {
  const banded = lines.filter((line) => line.band);
  const edges = banded.flatMap(({ key }) => [key + "_high", key + "_low"]);
  const frame = element("div", "plot");
  const card = element("figure", "card", element("figcaption", "", title), frame);
  byId("charts").append(card);
  const upTo = ({ leastTop }) => ({ range: (_, __, top) => [0, HEADROOM * Math.max(top, leastTop)] });
  const options = {
    width: frame.clientWidth,
    height: HEIGHT,
    padding: [8, right ? 0 : 44, 0, 0],
    cursor: { y: false, drag: { x: true, y: false, setScale: false }, sync: { key: "path" }, points: { show: false } },
    legend: { markers: { width: 0, fill: (_, index) => `var(--${lines[index - 1]?.colour})` } },
    scales: { x: { range: () => shown.span }, y: upTo(left), right: upTo(right ?? left) },
    axes: [
      axis(timeLabel, { space: 60, size: 24 }),
      axis(left.format, { space: 24, size: 72 }),
      ...(right ? [{ ...axis(right.format, { space: 24, size: 44, scale: "right", side: 1 }), grid: { show: false } }] : []),
    ],
    series: [
      { class: "unlisted" },
      ...lines.map((line) => series(line, (line.right ? right : left).format)),
      ...edges.map(() => ({ class: "unlisted", width: 0, points: { show: false } })),
    ],
    bands: banded.map(({ colour }, index) => {
      const high = 1 + lines.length + 2 * index;
      return { series: [high, high + 1], fill: () => themed(colour) + BAND_OPACITY };
    }),
    hooks: { drawAxes: [markEvents], setSelect: [zoomIn] },
  };
  const plot = new uPlot(options, [[]], frame);
  new ResizeObserver(() => frame.clientWidth && plot.setSize({ width: frame.clientWidth, height: HEIGHT })).observe(frame);
  return { plot, card, keys: [...lines.map((line) => line.key), ...edges] };
}

function markEvents(plot) {
  const { ctx, bbox } = plot;
  ctx.save();
  ctx.setLineDash([2 * devicePixelRatio, 3 * devicePixelRatio]);
  ctx.lineWidth = devicePixelRatio;
  for (const { time_seconds: time, state } of shown.events) {
    const x = Math.round(plot.valToPos(time, "x", true));
    if (x < bbox.left || x > bbox.left + bbox.width) continue;
    ctx.strokeStyle = themed(state ?? "muted");
    ctx.beginPath();
    ctx.moveTo(x, bbox.top);
    ctx.lineTo(x, bbox.top + bbox.height);
    ctx.stroke();
  }
  ctx.restore();
}

function zoomIn(plot) {
  const { left, width } = plot.select;
  if (width > 4) shown.zoom(plot.posToVal(left, "x"), plot.posToVal(left + width, "x"));
  charts.forEach((chart) => chart.plot.setSelect({ width: 0, height: 0 }, false));
}

function series({ label, colour, dash, right, wide }, format) {
  return {
    label,
    dash,
    width: wide ? 6 : 2,
    scale: right ? "right" : "y",
    stroke: () => themed(colour) + (wide ? WIDE_OPACITY : ""),
    // A point between two gaps has no line to show it.
    points: { show: false, size: 5, fill: () => themed(colour), filter: (plot, index) => lonePoints(plot.data[index]) },
    // Away from the pointer, the legend shows the newest value.
    value: (plot, value, index, pointed) => format(pointed == null ? plot.data[index]?.at(-1) : value) ?? "–",
  };
}

function timeLabel(time) {
  const [from, to] = shown.span;
  if (to - from > 1.5 * DAY_SECONDS) return dayAndMinute(time).replace(/,? 00:00$/, "");
  return to - from > 600 ? clockTime(time).slice(0, -3) : clockTime(time);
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
