// What a report says of one direction. Only figures that are known get a tile.
import { element } from "./dom.js";
import { bitRate, estimate, percent, seconds, sentence } from "./format.js";
import { nameOfWay } from "./state.js";

const DISCIPLINES = {
  fifo: "one queue (FIFO)",
  aqm: "drops early (AQM)",
  fair: "a queue per flow (fair)",
  policer: "no queue (policer)",
  radio: "sends in batches (radio)",
};

const LIMITS = {
  bottleneck: "a full link",
  policer: "a policer",
  loss: "loss with no queue",
  receiver: "the receiver's window",
  sender: "the sender",
};

const ESTIMATES = [
  ["Load", "load", percent],
  ["Capacity", "capacity_bps", bitRate],
  ["Available", "available_bps", bitRate],
  ["Buffer", "buffer_seconds", seconds],
];

const listed = new Intl.ListFormat("en-GB");

export function directionPanel(report, way) {
  const { [way]: direction, transfer } = report;
  const { state, discipline, hop, bottleneck } = direction;
  const link = [DISCIPLINES[discipline], hop && `the queue is before ${hop.address}, hop ${hop.ttl}`].filter(Boolean).join("; ");
  const heading = [element("h3", "", nameOfWay(report, way)), element("span", "badge " + state, state), element("span", "trust", link)];
  const p99 = seconds(direction.queueing_p99_seconds);
  const limit = LIMITS[transfer?.limited_by];
  const tiles = [
    tile("Throughput", bitRate(transfer?.throughput_bps), limit && "limited by " + limit),
    tile("Queueing", seconds(direction.queueing_p50_seconds), p99 && "p99 " + p99),
    tile("Jitter", seconds(direction.jitter_seconds)),
    tile("Loss", percent(direction.loss)),
    ...ESTIMATES.map(([label, key, format]) => estimateTile(label, bottleneck[key], format)),
  ];
  return element(
    "section",
    "direction " + way,
    element("div", "heading", ...heading),
    element("dl", "", ...tiles),
    ...reasons(bottleneck).map((text) => element("p", "trust", text)),
  );
}

function estimateTile(label, figure, format) {
  if (figure.status === "unknown") return null;
  const { value, trust } = estimate(figure, format);
  return tile(label, value, figure.status === "lower_bound" ? null : trust);
}

function tile(label, value, trust) {
  const parts = [element("dt", "", label), element("dd", "value", value), trust && element("dd", "trust", trust)];
  return value && element("div", "", ...parts);
}

/** Why figures are missing or only bounds, with each reason said once. */
function reasons(bottleneck) {
  const labelsByReason = new Map();
  for (const [label, key] of ESTIMATES) {
    const { reason } = bottleneck[key];
    if (reason) labelsByReason.set(reason, [...(labelsByReason.get(reason) ?? []), label.toLowerCase()]);
  }
  return [...labelsByReason].map(([reason, labels]) => sentence(`${listed.format(labels)}: ${reason}.`));
}
