// Polls the agent and keeps the page up to date.
import { ask } from "./api.js";
import { chosen } from "./choices.js";
import { showDetail } from "./detail.js";
import { byId, setText } from "./dom.js";
import { sentence } from "./format.js";
import { ranked, showList, watchList } from "./list.js";
import { showModels } from "./models.js";
import { loadPast, showPast, watchPast } from "./past.js";

const LEAST_PAUSE_MILLIS = 2000;

/** Each path costs the agent some work for each poll, so a large fleet is polled less often. */
const PAUSE_MILLIS_PER_PATH = 4;

let fleet = { paths: [] };
let updated = null;
let timer;

/** Counts the refreshes, so that the answers to one that a click has overtaken are dropped. */
let latest = 0;

/** Without a choice the worst path is shown, and stays when the ranking changes under the reader. */
let selected = null;

function select(paths) {
  const named = (name) => paths.find((path) => path.name === name);
  return (named(chosen("path")) ?? named(selected) ?? ranked(paths)[0] ?? paths[0])?.name;
}

async function load() {
  const [overview, { models }] = await Promise.all([ask("fleet"), ask("models")]);
  const name = select(overview.paths);
  if (name === undefined) return { overview, models };
  const [{ paths }, past] = await Promise.all([ask("paths", { name }), loadPast(name, overview)]);
  return { overview, models, name, report: paths.find((path) => path.name === name), past };
}

function show({ overview, models, name, report, past }) {
  fleet = overview;
  selected = name;
  byId("paths").hidden = name === undefined;
  byId("no-paths").hidden = name !== undefined;
  showList(fleet.paths, selected);
  const names = new Set(fleet.paths.map((path) => path.name));
  showModels(byId("other-models"), models.filter((model) => !names.has(model.path)));
  if (report) {
    showDetail(report, fleet);
    showPast(past, report, fleet);
    showModels(byId("models"), models.filter((model) => model.path === name));
  }
  updated = new Date().toLocaleTimeString("en-GB");
  setText(byId("updated"), "Updated " + updated);
}

function banner(id, text) {
  setText(byId(id), text);
  byId(id).hidden = !text;
}

async function refresh() {
  const own = ++latest;
  clearTimeout(timer);
  let trouble = "";
  const answers = await load().catch((error) => {
    const age = updated ? ` The figures below are from ${updated}.` : "";
    trouble = `The agent does not answer (${error.message}).${age} Trying again.`;
  });
  if (own !== latest) return;
  timer = setTimeout(refresh, Math.max(LEAST_PAUSE_MILLIS, PAUSE_MILLIS_PER_PATH * fleet.paths.length));
  if (answers) show(answers);
  banner("trouble", trouble);
  banner("storage", sentence(fleet.history_problem ?? ""));
  document.body.classList.toggle("stale", Boolean(trouble));
}

watchList(() => showList(fleet.paths, selected));
watchPast(refresh);
addEventListener("hashchange", async () => {
  const before = selected;
  await refresh();
  if (selected !== before) byId("name").scrollIntoView({ block: "nearest" });
});
refresh();
