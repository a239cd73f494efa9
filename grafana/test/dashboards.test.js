// Holds the dashboards to JSON Schema generated from Grafana's published types.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import Ajv from "ajv";
import { createGenerator } from "ts-json-schema-generator";

// Grafana's types leave units open. These are the ones in use, by Grafana's names for them.
const UNITS = ["bps", "bytes", "none", "percentunit", "pps", "s", "short", "suffix: /s"];

const folder = new URL("../dashboards/", import.meta.url);
const read = (name) => JSON.parse(readFileSync(new URL(name, folder)));

const types = fileURLToPath(new URL("types.ts", import.meta.url));
const generator = createGenerator({ path: types, skipTypeCheck: true, expose: "none", topRef: false });
const schema = generator.createSchema("Grafana");
const parts = schema.properties;
const ajv = new Ajv({ strict: false });

function validator(part, { partial }) {
  // Grafana fills in the panel options that a dashboard leaves out.
  const keep = (key, value) => (partial && key === "required" && Array.isArray(value) ? undefined : value);
  const validate = ajv.compile(JSON.parse(JSON.stringify({ ...part, definitions: schema.definitions }, keep)));
  return (value, place) => assert.ok(validate(value), `${place}: ${JSON.stringify(validate.errors)}`);
}

const checkLayout = validator(parts.dashboard, { partial: false });
const panelChecks = new Map(
  Object.entries(parts)
    .filter(([name]) => name !== "dashboard")
    .map(([type, part]) => [type, validator(part, { partial: true })]),
);

function checkPanel({ type, title, options, fieldConfig: { defaults, overrides } }) {
  const check = panelChecks.get(type);
  assert.ok(check, `${title}: no schema for a panel of type ${type}`);
  check({ options, ...(defaults.custom && { custom: defaults.custom }) }, title);
  const units = [defaults.unit, options.yAxis?.unit];
  for (const { id, value } of overrides.flatMap((override) => override.properties)) {
    if (id.startsWith("custom.")) check({ custom: { [id.slice("custom.".length)]: value } }, title);
    if (id === "unit") units.push(value);
  }
  for (const unit of units.filter(Boolean)) assert.ok(UNITS.includes(unit), `${title}: unknown unit ${unit}`);
}

function checkDashboard(dashboard) {
  checkLayout(dashboard, dashboard.title);
  dashboard.panels.forEach(checkPanel);
}

for (const name of readdirSync(folder)) {
  test(`${name} follows Grafana's schema`, () => checkDashboard(read(name)));
}

const MISTAKES = {
  "a misspelt key": (panel) => (panel.titel = "Load"),
  "a wrong type": (panel) => (panel.gridPos.w = "12"),
  "an unknown panel type": (panel) => (panel.type = "timeserie"),
  "an unknown option value": (panel) => (panel.options.legend.placement = "under"),
  "a misspelt override": (panel) => panel.fieldConfig.overrides[0].properties.push({ id: "custom.fill", value: 1 }),
  "an unknown unit": (panel) => (panel.fieldConfig.defaults.unit = "bit/s"),
};

for (const [mistake, make] of Object.entries(MISTAKES)) {
  test(`${mistake} is caught`, () => {
    const dashboard = read("path.json");
    make(dashboard.panels.find((panel) => panel.type === "timeseries"));
    assert.throws(() => checkDashboard(dashboard), assert.AssertionError);
  });
}
