// The page's words for what the agent reports. The verdict itself comes from the agent.

/** Worst first. */
export const STATES = ["down", "congested", "lossy", "busy", "unknown", "clear"];

/** A path has the first two, or else the last. */
export const WAYS = { forward: "Way out", reverse: "Way back", round_trip: "Both ways" };

/** A transfer's loss and link are those of its data, though its delays are round trips. */
export const nameOfWay = (report, way) => (report.transfer ? "Transfer" : WAYS[way]);

export const waysOf = (report) => Object.keys(WAYS).filter((way) => report[way]);

export const labelsOf = (path) => Object.entries(path.labels ?? {}).map(([key, value]) => `${key}=${value}`);

/** The [state, count] of each state that some of the paths are in, worst first. */
export const countStates = (paths) =>
  STATES.map((state) => [state, paths.filter((path) => path.state === state).length]).filter(([, count]) => count > 0);
