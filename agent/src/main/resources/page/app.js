// Polls the agent and keeps the page up to date.
import { showCharts } from "./charts.js";
import { showDetail } from "./detail.js";
import { byId, setText } from "./dom.js";
import { historyOf, record, recordGap } from "./history.js";
import { ranked, showList, watchList } from "./list.js";
import { showModels } from "./models.js";

const LEAST_PAUSE_MILLIS = 2000;
const TIMEOUT_MILLIS = 20000;

/** Each path costs the agent some work for each poll, so a large fleet is polled less often. */
const PAUSE_MILLIS_PER_PATH = 10;

let paths = [];
let models = [];
let updated = null;

/** Without a choice the first path is shown, and stays when the ranking changes under the reader. */
let defaultName = null;

function render() {
  const named = (name) => paths.find((path) => path.name === name);
  const chosen = named(new URLSearchParams(location.hash.slice(1)).get("path"));
  const selected = chosen ?? named(defaultName) ?? ranked(paths)[0] ?? paths[0];
  defaultName = selected?.name;
  byId("paths").hidden = !selected;
  byId("no-paths").hidden = Boolean(selected) || !updated;
  showList(paths, selected);
  const names = new Set(paths.map((path) => path.name));
  showModels(byId("other-models"), models.filter((model) => !names.has(model.path)));
  if (selected) {
    showDetail(selected);
    showCharts(historyOf(selected.name));
    showModels(byId("models"), models.filter((model) => model.path === selected.name));
  }
}

async function fetchList(key) {
  // Not a bare relative address: fetch refuses those on a page that was opened with user:password@.
  const url = new URL("api/v1/" + key, location.origin + location.pathname);
  const response = await fetch(url, { cache: "no-store", signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
  if (!response.ok) throw new Error("HTTP status " + response.status);
  return (await response.json())[key];
}

async function refresh() {
  let trouble = "";
  try {
    [paths, models] = await Promise.all([fetchList("paths"), fetchList("models")]);
    updated = new Date().toLocaleTimeString("en-GB");
    record(paths, Date.now() / 1000);
    setText(byId("updated"), "Updated " + updated);
  } catch (error) {
    recordGap(Date.now() / 1000);
    const age = updated ? ` The figures below are from ${updated}.` : "";
    trouble = `The agent does not answer (${error.message}).${age} Trying again.`;
  }
  setText(byId("trouble"), trouble);
  byId("trouble").hidden = !trouble;
  document.body.classList.toggle("stale", Boolean(trouble));
  setTimeout(refresh, Math.max(LEAST_PAUSE_MILLIS, PAUSE_MILLIS_PER_PATH * paths.length));
  render();
}

watchList(render);
addEventListener("hashchange", () => {
  render();
  byId("name").scrollIntoView({ block: "nearest" });
});
refresh();
