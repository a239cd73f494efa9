// The selected path's past: the choice of range, its states, its availability and its events.
import { addressOf, ask } from "./api.js";
import { showCharts } from "./charts.js";
import { choose, chosen, linkWith } from "./choices.js";
import { byId, element, fill, setText } from "./dom.js";
import { clockTime, dateAndTime, duration, sentence } from "./format.js";
import { nameOfWay, STATES, waysOf, WAYS } from "./state.js";

const RANGES = { "15m": "15 min", "1h": "1 h", "6h": "6 h", "1d": "1 day", "7d": "7 days" };
const USUAL_RANGE = "1h";
const ZOOMED = /^(\d+)-(\d+)$/;
const MOST_EVENTS = 200;

/** A young history fills the charts, but no more than a minute would. */
const LEAST_SPAN_SECONDS = 60;

let loaded = null;

export function watchPast(changed) {
  byId("all-events").addEventListener("change", changed);
}

/** The routes' parameters for the chosen range. Without any, a replay gives its whole file. */
function chosenRange({ recorded }) {
  const [, from, to] = ZOOMED.exec(chosen("range")) ?? [];
  if (Number(from) < Number(to)) return { from, to };
  return recorded ? {} : { from: "-" + (Object.hasOwn(RANGES, chosen("range")) ? chosen("range") : USUAL_RANGE) };
}

export async function loadPast(name, fleet) {
  const range = chosenRange(fleet);
  const key = JSON.stringify([name, range]);
  // The points are the bulk, and are not asked for again before they can have changed much.
  const fresh = loaded?.key === key && Math.abs(fleet.now_seconds - loaded.seconds) < Math.min(30, loaded.history.step / 3);
  const latest = { ...range, limit: MOST_EVENTS };
  const [history, own, all] = await Promise.all([
    fresh ? loaded.history : ask("history", { name, ...range }),
    ask("events", { name, ...latest }),
    byId("all-events").checked ? ask("events", latest) : null,
  ]);
  if (!fresh) loaded = { key, history, seconds: fleet.now_seconds };
  return { range, history, events: own.events, listed: (all ?? own).events };
}

export function showPast({ range, history, events, listed }, report, fleet) {
  const span = spanOf(history, range, fleet);
  showRanges(range, fleet);
  setText(byId("span"), `${dateAndTime(span[0])} to ${(span[1] - span[0] < 43200 ? clockTime : dateAndTime)(span[1])}`);
  showAvailability(history.points);
  byId("csv").href = addressOf("availability", { ...range, format: "csv" });
  fill(byId("strip"), [...stateRuns(history, span), ...events.map((event) => eventMark(event, span))]);
  // A path that is down has no directions now, but had them.
  const present = report.state === "down" ? [] : waysOf(report);
  const ways = Object.keys(WAYS)
    .filter((way) => present.includes(way) || history.points.some((point) => point[way]))
    .map((way) => ({ way, name: nameOfWay(report, way) }));
  showCharts(history, events, ways, span, (from, to) => choose({ range: `${Math.floor(from)}-${Math.ceil(to)}` }));
  fill(byId("events"), listed.toReversed().map((event) => eventLine(event, byId("all-events").checked)));
  byId("no-events").hidden = listed.length > 0;
}

function spanOf({ from, to, points }, range, { recorded }) {
  if (range.to || recorded) return [from, to];
  return [Math.max(from, Math.min(points[0]?.time_seconds ?? from, to - LEAST_SPAN_SECONDS)), to];
}

function showRanges(range, { recorded }) {
  const offered = recorded ? [[null, "Whole file"]] : Object.entries(RANGES);
  const links = offered.map(([key, label]) => {
    const link = element("a", "", label);
    link.href = linkWith({ range: key });
    if (range.from === (key ? "-" + key : undefined)) link.ariaCurrent = "true";
    return link;
  });
  fill(byId("ranges"), links);
}

function showAvailability(points) {
  const secondsIn = (state) => points.reduce((sum, point) => sum + (point.state_seconds?.[state] ?? 0), 0);
  const known = STATES.filter((state) => state !== "unknown").reduce((sum, state) => sum + secondsIn(state), 0);
  // Rounded down, so that no outage reads as 100 %.
  const percent = Math.floor(1e5 * (1 - secondsIn("down") / known)) / 1e3;
  setText(byId("availability"), known > 0 ? `Availability ${percent}\u00a0%` : "");
  const times = STATES.filter((state) => secondsIn(state) > 0);
  fill(byId("times"), times.map((state) => element("span", "count " + state, `${state} ${duration(secondsIn(state))}`)));
}

/** One block for each unbroken run of periods with the same worst state. */
function stateRuns({ points, step }, span) {
  const runs = [];
  for (const { state, time_seconds: start } of points) {
    const last = runs.at(-1);
    if (last?.state === state && last.end === start) last.end += step;
    else runs.push({ state, start, end: start + step });
  }
  return runs.map(({ state, start, end }) => {
    const block = element("span", "run " + state);
    block.title = `${state}, ${dateAndTime(start)} to ${dateAndTime(end)}`;
    block.style.left = share(start, span) + "%";
    block.style.right = 100 - share(end, span) + "%";
    return block;
  });
}

function eventMark(event, span) {
  const mark = element("span", "mark " + (event.state ?? "other"));
  mark.title = `${dateAndTime(event.time_seconds)}: ${event.text}`;
  mark.style.left = share(event.time_seconds, span) + "%";
  return mark;
}

const share = (time, [from, to]) => Math.max(0, Math.min(100, (100 * (time - from)) / (to - from)));

function eventLine({ time_seconds: time, path, kind, state, text }, named) {
  return element(
    "li",
    "",
    element("time", "", dateAndTime(time)),
    element("span", "badge " + (state ?? "other"), state ?? kind),
    element("span", "", named && path != null && element("b", "", path + " "), sentence(text)),
  );
}
