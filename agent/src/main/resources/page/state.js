// What the page reads out of a path's report. The verdict itself comes from the agent.

const BUSY_LOAD = 0.7;

/** Worst first. */
export const STATES = ["down", "overloaded", "busy", "clear", "unknown"];

/** The figure itself, or undefined where there is only a bound or nothing. */
export const known = (figure) => (["estimated", "given"].includes(figure?.status) ? figure.value : undefined);

export const labelsOf = (path) => Object.entries(path.labels ?? {}).map(([key, value]) => `${key}=${value}`);

/** One word, for colours and filters. */
export function stateOf(path) {
  if (!path.up) return "down";
  const { load, utilization } = path.bottleneck;
  if (load.value >= 1) return "overloaded";
  if (load.value >= BUSY_LOAD || utilization.value >= BUSY_LOAD) return "busy";
  return known(load) === undefined && known(utilization) === undefined ? "unknown" : "clear";
}
