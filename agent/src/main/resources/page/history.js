// The agent keeps no past, so the charts show what this page has seen since it was opened.
import { known } from "./state.js";

const MOST_POINTS = 300;

/** Fewer probes than this between two points would make the loss jump between 0 and a lot. */
const LEAST_PROBES_FOR_LOSS = 500;

const histories = new Map();

export const historyOf = (name) => histories.get(name) ?? [];

/** Adds one point to each path, and forgets the paths that are gone. */
export function record(paths, timeSeconds) {
  const names = new Set(paths.map((path) => path.name));
  for (const name of histories.keys()) {
    if (!names.has(name)) histories.delete(name);
  }
  for (const path of paths) {
    const history = historyOf(path.name);
    append(history, point(path, timeSeconds, history));
    histories.set(path.name, history);
  }
}

/** Breaks every line, so that no chart bridges a time without data. */
export function recordGap(timeSeconds) {
  for (const history of histories.values()) {
    if (history.at(-1).settled !== undefined) append(history, { timeSeconds });
  }
}

function append(history, next) {
  // A wall clock that was set back would make time run backwards in the charts.
  while (history.at(-1)?.timeSeconds >= next.timeSeconds) history.pop();
  history.push(next);
  if (history.length > MOST_POINTS) history.shift();
}

function point({ bottleneck, delay, probes }, timeSeconds, history) {
  const counts = {
    settled: probes.received + probes.lost,
    lost: probes.lost,
    lostForward: probes.lost_forward,
    lostReverse: probes.lost_reverse,
  };
  return {
    timeSeconds,
    ...counts,
    ...recentLoss(counts, history),
    ...withInterval("capacity", bottleneck.capacity_bps),
    ...withInterval("cross", bottleneck.cross_bps),
    ...withInterval("load", bottleneck.load),
    available: known(bottleneck.available_bps),
    utilization: known(bottleneck.utilization),
    buffer: known(bottleneck.buffer_seconds),
    rtt: delay.rtt_p50_seconds,
    queueing: delay.queueing_p50_seconds,
    queueingP99: delay.queueing_p99_seconds,
  };
}

function withInterval(key, figure) {
  return { [key]: known(figure), [key + "Low"]: figure.low, [key + "High"]: figure.high };
}

function recentLoss(now, history) {
  // Counts that fell belong to a restarted agent; nothing before them can be compared.
  const comparable = history.slice(history.findLastIndex((past) => !(past.settled <= now.settled)) + 1);
  const before = comparable.findLast((past) => now.settled - past.settled >= LEAST_PROBES_FOR_LOSS) ?? comparable[0];
  if (!before || before.settled === now.settled) return {};
  const share = (key) => (now[key] - before[key]) / (now.settled - before.settled);
  return { loss: share("lost"), lossForward: share("lostForward"), lossReverse: share("lostReverse") };
}
