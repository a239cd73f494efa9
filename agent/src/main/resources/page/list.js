// The fleet: one line a path, worst first, and grouped by a label on request.
import { choose, chosen, linkWith } from "./choices.js";
import { byId, element, fill, setText } from "./dom.js";
import { bitRate, number, percent, seconds, sentence } from "./format.js";
import { STATES, countStates, labelsOf } from "./state.js";

/** Drawing more lines than this at each poll makes the page sluggish, so the rest wait for a click. */
const USUAL_LINES = 500;

const compareNames = new Intl.Collator("en", { numeric: true }).compare;

// Each column's first click puts the worst paths first.
const ORDERS = {
  name: { rising: true },
  state: { rising: true, figure: (path) => STATES.indexOf(path.state) },
  rtt: { rising: false, figure: (path) => path.rtt_p50_seconds },
  loss: { rising: false, figure: (path) => path.loss },
  load: { rising: false, figure: (path) => path.load?.value },
  available: { rising: true, figure: (path) => path.available_bps?.value },
};

const view = { column: "state", rising: true, state: null, lines: USUAL_LINES };

/** The groups that the reader has opened or closed. */
const opened = new Map();

const table = document.querySelector("#list table");
const stateButtons = new Map(STATES.map((state) => [state, element("button", "chip " + state)]));

/** Wires the list's controls; `changed` is called when the reader has asked for another view. */
export function watchList(changed) {
  const onClick = (button, change) => button.addEventListener("click", () => apply(change()));
  const apply = (change) => {
    Object.assign(view, change);
    changed();
    if (!change.lines) byId("list").scrollTop = 0;
  };
  for (const button of table.querySelectorAll("[data-sort]")) {
    const column = button.dataset.sort;
    onClick(button, () => ({ column, rising: column === view.column ? !view.rising : ORDERS[column].rising }));
  }
  for (const [state, button] of stateButtons) {
    onClick(button, () => ({ state: view.state === state ? null : state }));
    button.hidden = true;
    byId("states").append(button);
  }
  onClick(byId("all-lines"), () => ({ lines: Infinity }));
  byId("filter").addEventListener("input", () => apply({}));
  byId("group").addEventListener("change", () => choose({ group: byId("group").value || null }));
  table.addEventListener("click", ({ target }) => {
    const heading = target.closest("[data-group]");
    if (!heading) return;
    opened.set(heading.dataset.group, heading.ariaExpanded !== "true");
    changed();
  });
}

/** The paths that pass the filters, in the chosen order. Those without the figure come last either way. */
export function ranked(paths) {
  const wanted = byId("filter").value.trim().toLowerCase();
  const { figure } = ORDERS[view.column];
  const sign = view.rising ? 1 : -1;
  const byFigure = (a, b) => (a == null) - (b == null) || sign * (a - b);
  const matches = (path) => [path.name, ...labelsOf(path)].some((text) => text.toLowerCase().includes(wanted));
  return paths
    .filter((path) => matches(path) && (!view.state || path.state === view.state))
    .sort((a, b) =>
      figure ? byFigure(figure(a), figure(b)) || compareNames(a.name, b.name) : sign * compareNames(a.name, b.name),
    );
}

export function showList(paths, selected) {
  const matching = ranked(paths);
  const label = showGroupChoice(paths);
  const line = (path) => () => entry(path, path.name === selected);
  const lines = label ? groupedLines(matching, label, line) : matching.map(line);

  const identity = (control) => control.getAttribute("href") ?? control.dataset.group;
  const body = table.tBodies[0];
  const focused = body.contains(document.activeElement) && identity(document.activeElement);
  fill(body, lines.slice(0, view.lines).map((draw) => draw()));
  if (focused) [...body.querySelectorAll("a, button")].find((each) => identity(each) === focused)?.focus({ preventScroll: true });

  for (const button of table.querySelectorAll("[data-sort]")) {
    const direction = view.rising ? "ascending" : "descending";
    button.parentElement.ariaSort = button.dataset.sort === view.column ? direction : "none";
  }
  byId("no-match").hidden = matching.length > 0;
  byId("all-lines").hidden = lines.length <= view.lines;
  setText(byId("all-lines"), `Show all ${number(matching.length)} paths`);
  showStateCounts(new Map(countStates(paths)));
}

/** Offers the labels that the paths have, and returns the one to group by. */
function showGroupChoice(paths) {
  const labels = [...new Set(paths.flatMap((path) => Object.keys(path.labels)))].sort(compareNames);
  const label = labels.includes(chosen("group")) ? chosen("group") : "";
  fill(byId("group"), [new Option("No groups", ""), ...labels.map((each) => new Option("By " + each, each))]);
  if (byId("group").value !== label) byId("group").value = label;
  byId("group").hidden = labels.length === 0;
  return label;
}

/** A group stands where its first path would. */
function groupedLines(paths, label, line) {
  const groups = new Map();
  for (const path of paths) {
    const title = Object.hasOwn(path.labels, label) ? `${label}=${path.labels[label]}` : `no ${label}`;
    if (!groups.has(title)) groups.set(title, []);
    groups.get(title).push(path);
  }
  const searching = Boolean(byId("filter").value.trim() || view.state);
  return [...groups].flatMap(([title, members]) => {
    const open = opened.get(title) ?? searching;
    // A closed group still shows its paths that need a look.
    const shown = open ? members : members.filter((path) => path.state !== "clear");
    return [() => groupHeading(title, members, open), ...shown.map(line)];
  });
}

function groupHeading(title, members, open) {
  const counts = countStates(members).map(([state, count]) => element("span", "count " + state, `${count} ${state}`));
  const button = element("button", "", element("span", "title", title), ...counts);
  button.dataset.group = title;
  button.ariaExpanded = String(open);
  const cell = element("th", "", button);
  cell.colSpan = table.tHead.rows[0].cells.length;
  return element("tr", "group", cell);
}

function showStateCounts(counts) {
  for (const [state, button] of stateButtons) {
    button.hidden = !counts.has(state) && view.state !== state;
    button.ariaPressed = String(view.state === state);
    setText(button, `${number(counts.get(state) ?? 0)} ${state}`);
  }
}

function entry(path, selected) {
  const link = element("a", "", path.name);
  link.href = linkWith({ path: path.name });
  link.title = sentence(path.summary);
  if (selected) link.ariaCurrent = "true";
  const bounded = (figure, format) => figure && (figure.status === "lower_bound" ? "≥\u00a0" : "") + format(figure.value);
  const figures = [
    seconds(path.rtt_p50_seconds),
    percent(path.loss),
    bounded(path.load, (load) => percent(Math.round(100 * load) / 100)),
    bounded(path.available_bps, bitRate),
  ];
  return element(
    "tr",
    path.state + (selected ? " selected" : ""),
    element("th", "", link),
    element("td", "state", path.state),
    ...figures.map((text) => element("td", "", text ?? "–")),
  );
}
