// What scripts depend on: fields, exit statuses, and results that no setting of the machine changes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { loadConfig } from "../../services/cli/input/config.ts";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { file, json, ROOT, scratch, succeed, tenorline } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";

let curve: string;
beforeAll(() => {
  curve = file("curve.csv", csvOf(quotes(300)));
});

test("a fit is the same on any number of threads, and is valid as --params", async () => {
  const [one, many] = await Promise.all(
    [1, 3].map((threads) => succeed(["fit", curve, "--model", "ekf-ns", "--threads", `${threads}`, "--json"])),
  );
  expect(many).toBe(one);
  const { logLikelihood, days } = await json([
    "filter",
    curve,
    "--params",
    file("params.json", one),
    "--at",
    "15Y,40Y",
  ]);
  expect(logLikelihood).toEqual(expect.closeTo(JSON.parse(one).logLikelihood, 6));
  expect(days.length).toBe(300);
  expect(days[0].fitted.length).toBe(2);
});

test("standard input, the time zone and the locale change nothing", async () => {
  const elsewhere = { input: readFileSync(curve), env: { TZ: "Pacific/Kiritimati", LC_ALL: "de_DE.UTF-8" } };
  expect(await succeed(["convert", "-"], elsewhere)).toBe(readFileSync(curve, "utf8"));
});

test("the commands on files give their fields, and write their reports", async () => {
  const [report, paths] = ["report.html", "paths.csv"].map((name) => join(scratch(), name));
  const book = ["--liability", "30Y", "--instruments", "2Y,5Y,7Y,10Y"];
  const numbers = (...names: string[]) => Object.fromEntries(names.map((name) => [name, expect.any(Number)]));
  expect(await json(["inspect", curve, "--every", "month"])).toMatchObject({
    firstDate: "2012-01-31",
    days: 15,
    quote: "zero",
  });
  expect(
    (await json(["hedge", curve, ...book, "--holdings", file("held.csv", "instrument,face\n10y,1000")])).positions,
  ).toHaveLength(4);
  const result = await json(["backtest", curve, ...book, "--window", "250", "--report", report]);
  expect(result).toMatchObject({
    days: expect.any(Number),
    default: "min-variance",
    strategies: Array(7).fill(numbers("mean", "mae", "variance", "gross", "turnover")),
  });
  expect(readFileSync(report, "utf8")).toContain("<polyline");
  expect((await json(["forecast", curve, "--horizon", "4", "--paths", "3", "--scenarios", paths])).steps).toHaveLength(
    4,
  );
  expect(readFileSync(paths, "utf8").trim().split("\n")).toHaveLength(13);
  expect(await json(["compare", curve, "--models", "kf-ns,two-step"])).toMatchObject(
    Array(2).fill(numbers("logLikelihood", "aic", "bic")),
  );
});

test.each([
  [["fitt"], "Did you mean fit?"],
  [["fit", "CURVE", "--model", "ekf-n"], 'Did you mean "ekf-ns"?'],
  [["fit", "missing.csv", "--model", "kf-ns"], "missing.csv: there is no such file"],
  [["fit", "CURVE", "--model", "kf-garchx"], "--regressors"],
  [["filter", "CURVE", "--params", "CURVE"], "not JSON"],
  [["filter", "CURVE", "--model", "kf-ns", "--at", "-1"], "cannot be negative"],
  [["forecast", "CURVE", "--horizon", "0"], "from 1 to 5000"],
  [["backtest", "CURVE", "--liability", "30Y", "--instruments", "10Y"], "smaller --window"],
  [["hedge", "CURVE", "--liability", "30Y", "--instruments", "ten"], '"ten" is none'],
  [["run", "--once", "--kafka", "127.0.0.1:1"], "both --kafka and --redis"],
  [["run", "--once", "--feed", "us-tresury"], 'Did you mean "us-treasury"?'],
  [["export", "states"], "holds no Tenorline data"],
  [["service", "filtre"], 'Did you mean "filter"?'],
])("%j exits with 2 and says how to go on", async (args, cure) => {
  const { status, stdout, stderr } = await tenorline(
    args.map((word) => (word === "CURVE" ? curve : word)),
    { cwd: scratch() },
  );
  expect(status).toBe(2);
  expect(stdout).toBe("");
  expect(stderr).toEqual(expect.stringContaining(cure));
  expect(/^\s+at /m.test(stderr)).toBe(false);
});

test.each([
  ["curves:\n  - id: a\n    refit: { windw: 500 }", 'curves[0].refit has no key "windw". Did you mean "window"?'],
  ["curves:\n  - id: a\n    feed: { source: ecb, pol: x }", 'Did you mean "poll"?'],
  ["defaults: { models: [gas-t-1t] }", 'Did you mean "gas-t-1tv"?'],
  ["curves: [{ id: a }, { id: a }]", "two curves"],
  ["estimator: { sweep: weekly }", "not a cron expression"],
  ["sinks: [{ type: slack, url: '$" + "{NOT_SET}' }]", "NOT_SET is not set"],
  ["curves: [", "Mend the YAML"],
])("a configuration is refused: %j", async (text, fault) => {
  await expect(loadConfig({ config: file("tenorline.yaml", text) })).rejects.toThrow(fault);
});

test("the compose file runs every service with a valid configuration, on loopback only", async () => {
  const { services } = parse(readFileSync(join(ROOT, "docker-compose.yml"), "utf8"), { merge: true });
  expect(Object.keys(services).sort()).toEqual(["kafka", "redis", ...SERVICE_NAMES].sort());
  for (const name of SERVICE_NAMES) expect(services[name].command).toEqual(["service", name]);
  for (const { ports = [], healthcheck } of Object.values<any>(services)) {
    expect([healthcheck.test.length > 0, ...ports.filter((port: string) => !port.startsWith("127.0.0.1:"))]).toEqual([
      true,
    ]);
  }
  expect(services.kafka.environment.KAFKA_ADVERTISED_LISTENERS).toContain(
    `://${services.filter.environment.TENORLINE_KAFKA}`,
  );
  expect((await loadConfig({ config: join(ROOT, "tenorline.example.yaml") })).books).toHaveLength(1);
});

test("a configuration with old Mac line ends is not one long comment", async () => {
  const config = file("tenorline.yaml", "# note\rcurves:\r  - id: a\r");
  expect((await loadConfig({ config })).curves).toMatchObject([{ id: "a" }]);
});

test("amounts may be grouped by no-break spaces", async () => {
  const held = file("held.csv", "instrument;face\n10Y;1\u00a0250\u00a0000,50\n5Y;-300\u00a0000,25");
  const books = [{ id: "b", liability: "30Y", instruments: ["5Y", "10Y"], holdings: held }];
  expect((await loadConfig({ config: file("config.json", { books }) })).books[0].holdings).toEqual([
    { instrument: "10Y", face: 1_250_000.5 },
    { instrument: "5Y", face: -300_000.25 },
  ]);
});

test("a book on a curve that does not exist is pointed out", async () => {
  const config = file("config.json", { books: [{ id: "b", curve: "usx", liability: "30Y", instruments: ["10Y"] }] });
  const args = ["run", curve, "--to", "2012-01-31", "--curve", "usd", "--once", "--config", config];
  expect((await tenorline(args, { cwd: scratch() })).stderr).toContain('no quotes yet. Did you mean "usd"?');
});
