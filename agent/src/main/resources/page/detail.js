// Everything that the report says about the selected path.
import { directionPanel } from "./directions.js";
import { byId, element, facts, fill, setText } from "./dom.js";
import { bitRate, bytes, counted, duration, estimate, number, percent, seconds, sentence } from "./format.js";
import { labelsOf, nameOfWay, waysOf } from "./state.js";

/** Even the largest fleet's estimates are usually younger. */
const OLD_SECONDS = 120;

const FURTHER = [
  ["Cross traffic", "cross_bps", bitRate],
  ["Utilization", "utilization", percent],
  ["Buffer in bytes", "buffer_bytes", bytes],
  ["Buffer in packets", "buffer_packets", number],
  ["Free buffer", "free_buffer_bytes", bytes],
  ["Cross packets", "cross_pps", counted("/s")],
  ["Mean packet size", "packet_size_bytes", bytes],
];

const SCHEMES = [
  ["Service rate inferred", ["1", "2", "3", "4", "5", "6", "7", "8", "9", "10"]],
  ["Service rate known", ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI"]],
];

export function showDetail(path, fleet) {
  // What was measured before an outage says nothing of the path now.
  const ways = path.state === "down" ? [] : waysOf(path);
  const findings = path.findings.filter(({ text }) => !path.summary.includes(text));
  setText(byId("name"), path.name);
  setText(byId("state"), path.state);
  byId("state").className = "badge " + path.state;
  setText(byId("labels"), labelsOf(path).join(", "));
  showAge(ways.length > 0 && path.window, path.transfer ? "segments" : "probes", fleet);
  setText(byId("summary"), sentence(path.summary));
  fill(byId("findings"), findings.map(({ text }) => element("li", "", sentence(text))));
  fill(byId("notes"), path.notes.map((note) => element("li", "", sentence(note))));
  fill(byId("directions"), ways.map((way) => directionPanel(path, way)));
  fill(byId("more"), [...ways.map((way) => bottleneckFacts(nameOfWay(path, way), path[way])), delayFacts(path), probeFacts(path)]);
  setText(byId("fit"), `Best-fitting queue: ${path.fit.model}. ${sentence(path.fit.reason)}`);
  fill(byId("schemes"), SCHEMES.map(([title, names]) => schemeTable(title, names, path.schemes)));
}

/** The age is by the agent's clock, since the browser's may differ. */
function showAge(window, packets, { now_seconds: now, recorded }) {
  const ageSeconds = window && !recorded ? Math.max(1, now - window.end_seconds) : 0;
  const probes = window && `${number(window.probes)} ${packets} over ${duration(window.end_seconds - window.start_seconds)}`;
  const when = recorded ? "Estimated from" : `Estimated ${duration(ageSeconds)} ago from`;
  setText(byId("window"), window ? `${when} ${probes} · ranges are 95 % intervals` : "");
  byId("window").classList.toggle("failure", ageSeconds > OLD_SECONDS);
}

function bottleneckFacts(name, { bottleneck }) {
  const rows = FURTHER.map(([label, key, format]) => {
    const { value, trust } = estimate(bottleneck[key], format);
    return [label, element("span", "", value, element("small", "trust", trust))];
  });
  return facts(`${name}: bottleneck`, rows);
}

function delayFacts({ delay, clock }) {
  const give = (value, error, format) => (error == null ? format(value) : `${format(value)} ± ${format(error)}`);
  return facts("Delay and clocks", [
    ["Round trip, least", seconds(delay.rtt_min_seconds)],
    ["Round trip, median", seconds(delay.rtt_p50_seconds)],
    ["Round trip, p99", seconds(delay.rtt_p99_seconds)],
    ["Far clock's offset", give(clock.offset_seconds, clock.offset_error_seconds, seconds)],
    ["Far clock's skew", give(clock.skew_ppm, clock.skew_error_ppm, counted("ppm"))],
    ["Clock steps", number(clock.steps)],
    ["Route changes", number(clock.route_changes)],
    ["Outages", number(clock.outages)],
  ]);
}

function probeFacts({ probes, transfer }) {
  const undirected = probes.lost - probes.lost_forward - probes.lost_reverse - probes.lost_local;
  const rows = [
    ["Sent", probes.sent],
    ["Received", probes.received],
    ["In flight", probes.in_flight],
    ["Lost going out", probes.lost_forward],
    ["Lost coming back", probes.lost_reverse],
    ["Lost, direction unknown", undirected],
    ["Dropped on this host", probes.lost_local],
    ["Late", probes.late],
    ["Duplicated", probes.duplicates],
    ["Reordered", probes.reordered],
  ];
  return facts(`${transfer ? "Segments" : "Probes"} since the start`, rows.map(([label, count]) => [label, number(count)]));
}

function schemeTable(title, names, schemes) {
  const headings = ["Scheme", "Cross packets/s", "Service rate/s", "Buffer packets"];
  const rows = names.filter((name) => schemes[name]).flatMap((name) => schemeRows(name, schemes[name]));
  const head = element("thead", "", element("tr", "", ...headings.map((text) => element("th", "", text))));
  return element("table", "facts", element("caption", "", title), head, element("tbody", "", ...rows));
}

function schemeRows(name, scheme) {
  if (scheme.cross_pps == null) {
    const reason = element("td", "reason", scheme.reason);
    reason.colSpan = 3;
    return [element("tr", "", element("th", "", name), reason)];
  }
  return [scheme, ...(scheme.alternatives ?? [])].map((solution, index) => {
    const values = [solution.cross_pps, solution.service_rate_pps, solution.buffer_packets];
    const cells = values.map((value) => element("td", "", number(value) ?? "–"));
    return element("tr", "", element("th", "", index === 0 ? name : "or"), ...cells);
  });
}
