// What scripts depend on: fields, exit statuses, and results that no setting of the machine changes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { file, json, scratch, succeed, tenorline } from "../support/cli.ts";
import { csvOf, quotes } from "../support/curves.ts";

let curve: string;
beforeAll(() => {
  curve = file("curve.csv", csvOf(quotes(300)));
});

/** Matches an object that has a number under each of the names. */
const withNumbers = (...names: string[]) => Object.fromEntries(names.map((name) => [name, expect.any(Number)]));

test("a fit is the same on any number of threads, and is valid as --params", async () => {
  // Its search is long enough for the workers to join in.
  const fitOn = (threads: number) => succeed(["fit", curve, "--model", "ekf-nss", "--threads", `${threads}`, "--json"]);
  const [onOne, onThree] = await Promise.all([fitOn(1), fitOn(3)]);
  expect(onThree).toBe(onOne);

  const parameters = file("params.json", onOne);
  const { logLikelihood, days } = await json(["filter", curve, "--params", parameters, "--at", "15Y,40Y"]);
  expect(logLikelihood).toBeCloseTo(JSON.parse(onOne).logLikelihood, 6);
  expect(days).toHaveLength(300);
  expect(days[0].fitted).toHaveLength(2);
});

test("standard input, the time zone and the locale change nothing", async () => {
  const elsewhere = { input: readFileSync(curve), env: { TZ: "Pacific/Kiritimati", LC_ALL: "de_DE.UTF-8" } };
  expect(await succeed(["convert", "-"], elsewhere)).toBe(readFileSync(curve, "utf8"));
});

test("the commands on files give their fields, and write their reports", async () => {
  const inspection = await json(["inspect", curve, "--every", "month"]);
  expect(inspection).toMatchObject({ firstDate: "2012-01-31", days: 15, quote: "zero" });

  const book = ["--liability", "30Y", "--instruments", "2Y,5Y,7Y,10Y"];
  const hedge = await json(["hedge", curve, ...book, "--holdings", file("held.csv", "instrument,face\n10y,1000")]);
  expect(hedge.positions).toHaveLength(4);

  const bonds = file(
    "bonds.csv",
    "id,coupon,maturity,face,price\n=T,1.25,2040-05-15,1000000,61-16\nTIPS,1,2030-01-15,500,99",
  );
  const risk = await json(["risk", curve, "--holdings", bonds, "--liability", "20Y", "--history"]);
  expect(risk).toMatchObject({
    ...withNumbers("value", "dv01", "valueAtRisk", "expectedShortfall"),
    positions: [{ id: "=T", cleanPrice: expect.closeTo(61.5, 8) }, { type: "liability" }],
    leftOut: [{ id: "TIPS", face: 500 }],
  });
  expect(risk.days).toHaveLength(299);
  expect(await succeed(["risk", curve, "--holdings", bonds, "--csv"])).toMatch(/,'=T,bond,.*\n.*,TIPS,left out,500,/);

  const report = join(scratch(), "report.html");
  const backtest = await json(["backtest", curve, ...book, "--window", "250", "--report", report]);
  expect(backtest).toMatchObject({
    days: expect.any(Number),
    default: "min-variance",
    strategies: Array(10).fill(withNumbers("mean", "mae", "variance", "gross", "turnover")),
  });
  expect(readFileSync(report, "utf8")).toContain("<polyline");

  const scenarios = join(scratch(), "paths.csv");
  const forecast = await json(["forecast", curve, "--horizon", "4", "--paths", "3", "--scenarios", scenarios]);
  expect(forecast.steps).toHaveLength(4);
  expect(readFileSync(scenarios, "utf8").trim().split("\n")).toHaveLength(13);

  const comparison = await json(["compare", curve, "--models", "kf-ns,two-step"]);
  expect(comparison).toMatchObject(Array(2).fill(withNumbers("logLikelihood", "aic", "bic")));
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
  [["risk", "CURVE"], "Give --holdings, --liability, or both"],
  [["risk", "CURVE", "--holdings", "a.csv", "--holdings", "b.csv"], "one file of holdings"],
  [["risk", "--book", "b", "--level", "0.95"], "--level is for files"],
  [["run", "--once", "--kafka", "127.0.0.1:1"], "both --kafka and --redis"],
  [["run", "--once", "--feed", "us-tresury"], 'Did you mean "us-treasury"?'],
  [["export", "states"], "holds no Tenorline data"],
  [["service", "filtre"], 'Did you mean "filter"?'],
])("%j exits with 2 and says how to go on", async (words, advice) => {
  const args = words.map((word) => (word === "CURVE" ? curve : word));
  const { status, stdout, stderr } = await tenorline(args, { cwd: scratch() });
  expect(status).toBe(2);
  expect(stdout).toBe("");
  expect(stderr).toContain(advice);
  expect(stderr, "a stack trace").not.toMatch(/^\s+at /m);
});

test("a book on a curve that does not exist is pointed out", async () => {
  const config = file("config.json", { books: [{ id: "b", curve: "usx", liability: "30Y", instruments: ["10Y"] }] });
  const args = ["run", curve, "--to", "2012-01-31", "--curve", "usd", "--once", "--config", config];
  const { stderr } = await tenorline(args, { cwd: scratch() });
  expect(stderr).toContain('no quotes yet. Did you mean "usd"?');
});
