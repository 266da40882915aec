// For one date, the commands, the library, the API and the hedger give the same rates and discount factors.
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { bootstrap, curve } from "../../shared/index.ts";
import { file, json, ROOT, succeed, tenorline } from "../support/cli.ts";
import { csvOf, parQuotes, without } from "../support/curves.ts";
import { serveApi } from "../support/served.ts";

const COMPLETE = parQuotes(280);
const MARKET = COMPLETE.with(279, without(COMPLETE[279], 20));
const AT = ["20Y", "15Y", "2030-06-30", "10Y", "60Y"];
const input = (name: string) => join(ROOT, "test/fixtures/inputs", name);
let api: Awaited<ReturnType<typeof serveApi>>;
let path: string;
let stored: string[];

beforeAll(async () => {
  path = file("par.csv", csvOf(MARKET));
  api = await serveApi({ books: [{ id: "b", curve: "c", liability: "20Y", instruments: ["5Y", "10Y"] }] });
  stored = ["--curve", "c", "--data-dir", api.dataDir];
  await succeed(["push", path, "--quote", "par", ...stored]);
  await api.settle("c", MARKET[279].date);
});

test("on a day with a missing quote, all give one curve", async () => {
  const expected = curve(bootstrap(MARKET), { at: AT });
  expect(expected.points.map(({ source }) => source)).toEqual([
    "filled",
    "interpolated",
    "interpolated",
    "quoted",
    "extrapolated",
  ]);
  expect(await json(["curve", path, "--quote", "par", "--at", `${AT}`])).toEqual(expected);
  expect(await json(["curve", ...stored, "--at", `${AT}`])).toEqual(expected);

  const { richCheap, notes, ...served } = expected;
  expect(await api.read(`v1/curves/c/curve?at=${AT}`)).toMatchObject(served);
  expect(await api.read("v1/curves/c/curve?date=2012-01-08")).toMatchObject({
    date: "2012-01-06",
    notes: [expect.stringContaining("2012-01-08 has no curve")],
  });
  expect(await api.read("v1/curves/c/rich-cheap")).toEqual({ date: expected.date, quotes: richCheap });
  const [summary] = (await api.read("v1/curves")).items;
  expect(summary.volatility).toBe(expected.volatility);
  expect(summary.move.rates.at(-1)).toBeCloseTo(curve(bootstrap(MARKET), { at: [30] }).points[0].zero, 12);

  const forecasts = await Promise.all([
    api.read("v1/curves/c/forecast?horizon=1&tenors=20Y"),
    json(["forecast", path, "--quote", "par", "--horizon", "1", "--at", "20Y"]),
  ]);
  for (const { steps } of forecasts) expect(steps[0].mean[0]).toBeCloseTo(expected.points[0].zero, 12);

  const value = -1e6 * expected.points[0].discount;
  const [live] = await json(["export", "hedges", ...stored, "--from", expected.date]);
  const fromFile = await json(["hedge", path, "--quote", "par", "--liability", "20Y", "--instruments", "5Y,10Y"]);
  expect([live, fromFile].map(({ risk }) => risk.before.presentValue)).toEqual([value, value]);

  const table = await succeed(["export", "states", ...stored, "--model", "gas-curve", "--from", expected.date]);
  expect(table).toMatch(/,filled,extrapolated\r?\n.*,20Y,\r?\n$/);
});

test("they agree on smooth forwards, another compounding and Smith-Wilson, and the quotes still reprice", async () => {
  const question = {
    interpolation: "monotone-convex",
    compounding: "annual",
    forwardPeriod: "3M",
    extrapolation: "smith-wilson",
    lastLiquidPoint: "10Y",
  };
  const { points } = await api.read(`v1/curves/c/curve?at=${AT}&${new URLSearchParams(question)}`);
  const expected = points.map(({ zero, par, forward, discount, source }: any) => ({
    zero: expect.closeTo(zero, 8),
    par: expect.closeTo(par, 8),
    forward: expect.closeTo(forward, 8),
    discount: expect.closeTo(discount, 9),
    source,
  }));
  expect(points[3].par).toBeCloseTo(MARKET[279].rates[7], 9);

  const flags = "--interpolation monotone-convex --output-compounding annual --forward-period 3M".split(" ");
  flags.push("--extrapolation", "smith-wilson", "--last-liquid-point", "10Y", "--at", `${AT}`);
  expect((await json(["curve", ...stored, ...flags])).points).toMatchObject(expected);
  expect((await json(["curve", path, "--quote", "par", ...flags])).points).toMatchObject(expected);
});

test("the papers' models answer by name, within bands that reach the quotes", async () => {
  const { model, points, quotes } = await api.read("v1/curves/c/curve?model=ekf-ns");
  expect(model).toBe("ekf-ns");
  expect(Math.max(...quotes.map(({ residual }: any) => Math.abs(residual)))).toBeGreaterThan(0.05);
  for (const { tenor, zero } of quotes) {
    const { lower, upper } = points.find((point: any) => point.tenor === tenor);
    expect([lower <= zero, zero <= upper], `${tenor} years`).toEqual([true, true]);
  }
});

test("a question that has no answer is refused, with the cure", async () => {
  expect((await api.read("v1/curves/c/curve?at=2001-01-01")).detail).toContain(`The curve is of ${MARKET[279].date}`);
  expect((await api.call("v1/curves/c/curve?model=ekf-ns&interpolation=monotone-convex")).status).toBe(422);
  const refused = await tenorline(["curve", ...stored, "--compounding", "annual"]);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining("--output-compounding") });
});

test("a single day is fitted, and a day with too few quotes is not", async () => {
  const { days } = await json(["filter", input("one-day-fit.csv"), "--model", "static-nss"]);
  expect(Math.max(...days[0].residuals.map(Math.abs))).toBeLessThan(0.012);

  const { stdout, stderr } = await tenorline(["filter", input("two-quote-day.csv"), "--model", "static-ns", "--json"]);
  expect(JSON.parse(stdout).days.at(-1).date).toBe("2025-03-13");
  expect(stderr).toContain("2025-03-14: static-ns needs 3 quotes, and the day has 2");
});

test.each([
  ["kf-ns", /\d\*$/gm],
  ["gas-curve", /\d\^$/gm],
])("%s marks the 30-year rate on each of the ten days without it", async (model, mark) => {
  const table = await succeed([
    "filter",
    input("long-end-gap.csv"),
    "--model",
    model,
    "--effort",
    "quick",
    "--threads",
    "1",
  ]);
  expect(table.match(mark)).toHaveLength(10);
});

test("a hedge's Smith-Wilson starts at the last liquid point, unless it is told otherwise", async () => {
  const hedge = ["hedge", input("curve-one-day.csv"), "--liability", input("flow-60y.csv"), "--instruments", "10Y,20Y"];
  hedge.push("--strategy", "longest", "--extrapolation", "smith-wilson", "--last-liquid-point", "20Y");
  const valueWith = async (...flags: string[]) =>
    Math.round((await json([...hedge, ...flags])).risk.before.presentValue);
  expect(await valueWith("--estimate-on", "liquid")).toBe(-92_533);
  expect(await valueWith("--extrapolate-from", "last-quote")).toBe(-88_878);
});
