// The ranked list of paths. One page of it is in the document, however many paths there are.
import { byId, element, fill, setText } from "./dom.js";
import { bitRate, estimate, number, percent, seconds, sentence } from "./format.js";
import { STATES, known, labelsOf, stateOf } from "./state.js";

const PAGE_SIZE = 25;
const compareNames = new Intl.Collator("en", { numeric: true }).compare;

// Each column's first click puts the worst paths first.
const ORDERS = {
  name: { rising: true },
  available: { rising: true, figure: (path) => known(path.bottleneck.available_bps) },
  load: { rising: false, figure: (path) => path.bottleneck.load.value },
  rtt: { rising: false, figure: (path) => path.delay.rtt_p50_seconds },
};

const view = { column: "available", rising: true, state: null, page: 0 };
const table = document.querySelector("#list table");
const stateButtons = new Map(STATES.map((state) => [state, element("button", "chip " + state)]));

const linkTo = (name) => "#" + new URLSearchParams({ path: name });

/** Wires the list's controls; `changed` is called when the reader has asked for another view. */
export function watchList(changed) {
  const onClick = (button, change) => button.addEventListener("click", () => apply(change()));
  const apply = (change) => {
    Object.assign(view, { page: 0 }, change);
    changed();
    byId("list").scrollTop = 0;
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
  onClick(byId("previous"), () => ({ page: view.page - 1 }));
  onClick(byId("next"), () => ({ page: view.page + 1 }));
  byId("filter").addEventListener("input", () => apply({}));
}

/** The paths that pass the filters, in the chosen order. Those without the figure come last either way. */
export function ranked(paths) {
  const wanted = byId("filter").value.trim().toLowerCase();
  const { figure } = ORDERS[view.column];
  const sign = view.rising ? 1 : -1;
  const byFigure = (a, b) => (a == null) - (b == null) || sign * (a - b);
  const matches = (path) => [path.name, ...labelsOf(path)].some((text) => text.toLowerCase().includes(wanted));
  return paths
    .filter((path) => matches(path) && (!view.state || stateOf(path) === view.state))
    .sort((a, b) =>
      figure ? byFigure(figure(a), figure(b)) || compareNames(a.name, b.name) : sign * compareNames(a.name, b.name),
    );
}

export function showList(paths, selected) {
  const matching = ranked(paths);
  const lastPage = Math.max(0, Math.ceil(matching.length / PAGE_SIZE) - 1);
  view.page = Math.min(view.page, lastPage);
  const first = view.page * PAGE_SIZE;
  const shown = matching.slice(first, first + PAGE_SIZE);

  const focused = table.contains(document.activeElement) && document.activeElement.getAttribute("href");
  fill(table, [table.tHead, ...shown.map((path) => entry(path, path === selected))]);
  if (focused) {
    [...table.querySelectorAll("a")].find((a) => a.getAttribute("href") === focused)?.focus({ preventScroll: true });
  }

  for (const button of table.querySelectorAll("[data-sort]")) {
    const direction = view.rising ? "ascending" : "descending";
    button.parentElement.ariaSort = button.dataset.sort === view.column ? direction : "none";
  }
  byId("no-match").hidden = matching.length > 0;
  byId("pager").hidden = lastPage === 0;
  byId("previous").disabled = view.page === 0;
  byId("next").disabled = view.page === lastPage;
  setText(byId("range"), `${number(first + 1)} to ${number(first + shown.length)} of ${number(matching.length)}`);
  showStateCounts(paths.map(stateOf));
}

function showStateCounts(states) {
  for (const [state, button] of stateButtons) {
    const count = states.filter((each) => each === state).length;
    button.hidden = count === 0 && view.state !== state;
    button.ariaPressed = String(view.state === state);
    setText(button, `${number(count)} ${state}`);
  }
}

function entry(path, selected) {
  const link = element("a", "", path.name);
  link.href = linkTo(path.name);
  link.title = `${path.name} (${stateOf(path)})`;
  if (selected) link.ariaCurrent = "true";
  const verdict = element("td", "verdict", element("p", "", sentence(path.summary)));
  verdict.colSpan = 4;
  const figures = element(
    "tr",
    "",
    element("th", "", link),
    cell(path.bottleneck.available_bps, bitRate),
    cell(path.bottleneck.load, percent),
    element("td", "", seconds(path.delay.rtt_p50_seconds) ?? "–"),
  );
  return element("tbody", stateOf(path) + (selected ? " selected" : ""), figures, element("tr", "", verdict));
}

function cell(figure, format) {
  return element("td", "", figure.status === "unknown" ? "–" : estimate(figure, format).value);
}
