// The planning models' answers.
import { element, facts, fill } from "./dom.js";
import { bitRate, bytes, counted, number, percent, range, seconds, sentence } from "./format.js";

const MOST_FIGURES = 12;

// A figure is named like its gauge, whose ending is its unit.
const UNITS = [
  ["_bytes_per_second", (value) => bitRate(8 * value)],
  ["_per_second", counted("/s")],
  ["_ratio", percent],
  ["_seconds", seconds],
  ["_bytes", bytes],
  ["_packets", counted("packets")],
  ["", number],
];

export function showModels(parent, models) {
  fill(parent, models.map(card));
}

function card({ name, kind, status, error, words = [], figures = [] }) {
  const leftOut = figures.length - MOST_FIGURES;
  return element(
    "article",
    "card padded model",
    element("div", "heading", element("h3", "", name), element("span", "badge", kind ? `${kind} model` : "model")),
    error && element("p", status === "waiting" ? "trust" : "failure", "No answer: " + error),
    ...words.map((text, index) => element("p", index === 0 ? "" : "trust", text)),
    figures.length > 0 && facts(null, figures.slice(0, MOST_FIGURES).map(row)),
    leftOut > 0 && element("p", "trust", `${number(leftOut)} more figures are in api/v1/models.`),
  );
}

function row(figure) {
  const [ending, format] = UNITS.find(([suffix]) => figure.name.endsWith(suffix));
  const words = figure.name.slice(0, figure.name.length - ending.length).replaceAll("_", " ");
  const label = element("span", "", sentence(words) + (figure.class ? ` (${figure.class})` : ""));
  if (figure.help) label.title = figure.help;
  if (figure.verdict) return [label, figure.uncertain ? "uncertain" : figure.value ? "yes" : "no"];
  const ends = interval(figure, format);
  return [label, element("span", "", ends && element("span", "trust", ends + " "), format(figure.value))];
}

/** An end is missing where the model refuses that end of a measured interval, as in overload. */
function interval({ low, high }, format) {
  if (low != null && high != null) return format(low) === format(high) ? null : range(low, high, format);
  if (low != null) return `${format(low)} or more`;
  return high == null ? null : `${format(high)} or less`;
}
