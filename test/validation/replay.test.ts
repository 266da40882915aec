// Real curves through the pipeline: the last years, or all 35 where the slow checks are on.
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test } from "vitest";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { mean } from "../../shared/math/statistics.ts";
import { groupBy } from "../../shared/util/collections.ts";
import { file, json, scratch, start, succeed, until } from "../support/cli.ts";
import { dataFile, JAPAN, SLOW, show, TREASURY } from "../support/real-data.ts";
import { serveApi } from "../support/served.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const FROM = ["--from", SLOW ? "1990-01-01" : "2021-06-01"];
const DAYS = SLOW ? 8756 : 897;
const REFITS = SLOW ? 1774 : 136;
const embedded = () => ["--data-dir", scratch()];
const statesIn = (where: string[]) => succeed(["export", "states", "--json", ...where]);
const runOnce = (where: string[], ...input: string[]) => succeed(["run", ...input, "--once", ...where]);

/** The exports are megabytes long, so a failure shows no diff. */
function expectSameText(actual: string, expected: string) {
  expect(actual === expected, "the states are the same, byte for byte").toBe(true);
}

async function curveStatusIn(where: string[]) {
  const { curves } = await json(["status", ...where]);
  return curves[0];
}

async function refitCounts(where: string[]) {
  const versions: any[] = await json(["export", "parameters", ...where]);
  const byModel = groupBy(versions, ({ model }) => model);
  return Array.from(byModel, ([model, own]) => {
    const rejected = own.filter(({ verdict }) => verdict !== "accepted");
    return { model, refits: own.length, rejected: rejected.length };
  });
}

// QuantLib 1.44: PiecewiseLogLinearDiscount on 2024-12-31, with the bills as deposits on Actual/365 and the others as
// par bonds on Actual/Actual (ISMA). Each row has a tenor, its length in days of a 365-day year, and the discount factor.
const QUANTLIB: [string, number, number][] = [
  ["1M", 31, 0.996276927],
  ["2M", 59, 0.992953836],
  ["3M", 90, 0.989339528],
  ["4M", 120, 0.985996153],
  ["6M", 182.5, 0.97924011],
  ["1Y", 365, 0.959670656],
  ["2Y", 730, 0.91930004],
  ["3Y", 1095, 0.880897024],
  ["4Y", 1460, 0.841973038],
  ["5Y", 1825, 0.804868355],
  ["7Y", 2555, 0.732396691],
  ["10Y", 3650, 0.633845433],
  ["15Y", 5475, 0.487517776],
  ["20Y", 7300, 0.374916987],
  ["25Y", 9125, 0.301041273],
  ["30Y", 10_950, 0.241722437],
];

/** From the file, the store and the API. */
async function expectQuotesBack(where: string[]) {
  const at = QUANTLIB.map(([tenor]) => tenor).join(",");
  const fromFile = await json(["curve", TREASURY, ...FROM, "--at", at]);
  expect(await json(["curve", "--curve", "default", "--at", at, ...where])).toEqual(fromFile);
  const api = await serveApi({}, where[1]);
  const served = await api.read(`v1/curves/default/curve?at=${at}`);
  await api.running.stop();
  expect(served).toMatchObject({ date: "2024-12-31", model: "gas-curve", points: fromFile.points });

  const { rates } = await json(["convert", TREASURY, "--from", "2024-12-31"]);
  const quoted = fromFile.points.filter(({ source }: any) => source === "quoted");
  expect(quoted.map(({ par }: any) => par)).toEqual(rates[0].map((rate: number) => expect.closeTo(rate, 9)));

  const gaps = QUANTLIB.map(
    ([, days, discount], i) => 100 * (fromFile.points[i].zero + (36_500 * Math.log(discount)) / days),
  );
  show("2024-12-31: largest gap to QuantLib's yields, bp", [[Math.max(...gaps.map(Math.abs))]]);
  expect(Math.max(...gaps.map(Math.abs))).toBeLessThan(0.5);
}

function expectHonestBands(states: any[]) {
  for (const [model, own] of groupBy(states, (state) => state.model)) {
    const within = own.flatMap(({ residuals, uncertainty }) =>
      residuals.flatMap((residual: number | null, i: number) =>
        residual === null ? [] : Number(Math.abs(residual) <= uncertainty[i]),
      ),
    );
    expect(mean(within), model).toBe(1);
  }
}

let expected: string;
const clean = embedded();

beforeAll(async () => {
  await runOnce(clean, TREASURY, ...FROM);
  expected = await statesIn(clean);
});

test("the Treasury's years are filtered with every weekly refit; again changes nothing; 2025 carries on", async () => {
  const states = JSON.parse(expected);
  expect(states).toHaveLength(3 * DAYS);
  const afterWarmUp = states.slice(3 * 260);
  expect(afterWarmUp.filter(({ status }: any) => status !== "final")).toEqual([]);
  expect(afterWarmUp.filter(({ fitted }: any) => !fitted.every(Number.isFinite))).toEqual([]);
  expect(states.at(-1).tenors).toHaveLength(13);

  const counts = await refitCounts(clean);
  show("Treasury: model, refits, rejected", counts.map(Object.values));
  for (const { refits, rejected } of counts) {
    expect(refits).toBe(REFITS);
    expect(rejected).toBeLessThan(0.02 * refits);
  }

  // An extended filter that is started late can be 100 bp off, which must not count as a refit's shift.
  const versions = await json(["export", "parameters", ...clean]);
  const largeShifts = versions.filter(({ curveShift }: any) => curveShift > 25);
  expect(largeShifts.length).toBeLessThan(0.01 * versions.length);

  await expectQuotesBack(clean);
  expectHonestBands(states);

  await runOnce(clean, TREASURY, ...FROM);
  expectSameText(await statesIn(clean), expected);

  await runOnce(clean, dataFile("us-treasury/daily-treasury-rates-2025.csv"));
  const longer = JSON.parse(await statesIn(clean));
  expect(longer).toHaveLength(3 * (DAYS + 185));
  expectSameText(JSON.stringify(longer.slice(0, states.length)), JSON.stringify(states));
});

test.skipIf(!hasServers())("Kafka and Redis, with each service in its own process, give the same states", async () => {
  const where = ["--config", file("config.json", deployment())];
  const services = SERVICE_NAMES.map((name) => start(["service", name, "--port", "0", ...where]));
  await succeed(["push", TREASURY, ...FROM, ...where]);
  const isDone = async () => {
    await sleep(2000);
    const curve = await curveStatusIn(where);
    return curve?.settled && curve.lastDate === "2024-12-31";
  };
  await until("the backfill", isDone, 1800);
  expectSameText(await statesIn(where), expected);
  await Promise.all(services.map((service) => service.stop()));
});

test("so do pieces, a kill in mid-run, and a correction followed by a rebuild", async () => {
  const where = embedded();
  await runOnce(where, TREASURY, ...FROM, "--to", "2022-11-16");
  const killed = start(["run", TREASURY, "--from", "2022-11-17", "--once", ...where]);
  await until("the next piece", async () => (await curveStatusIn(where)).lastDate > "2022-11-16");
  expect((await killed.stop("SIGKILL")).status).toBeNull();
  await runOnce(where, TREASURY, "--from", "2022-11-17", "--to", "2024-03-05");
  await runOnce(where, TREASURY, "--from", "2024-03-06");
  expectSameText(await statesIn(where), expected);

  const other = embedded();
  const quote = (rate: number) => file("day.csv", `date,10Y\n2024-06-05,${rate}`);
  await runOnce(other, TREASURY, ...FROM, "--to", "2024-06-05");
  await runOnce(other, quote(4.39));
  await runOnce(other, TREASURY, "--from", "2024-06-06");
  const wrong = await statesIn(other);
  await runOnce(other, quote(4.29));
  const corrected = await statesIn(other);
  // The refits that saw the wrong quote stay in force until a rebuild.
  expect(new Set([expected, wrong, corrected]).size, "different exports").toBe(3);

  await succeed(["rebuild", ...other]);
  expectSameText(await statesIn(other), expected);
});

const OTHER_FAMILIES = ["kf-ns", "kf-garch", "sv-t-1tv", "ret-dcs", "kgas-3f-v", "two-step"];

test.runIf(SLOW).each([
  ["Japan", "week", JAPAN, ["ekf-ns", "gas-t-1tv", "ret-dcs-garch"]],
  ["Treasury", "week", TREASURY, ["ret-dcs-garch"]],
  ["Japan", "quarter", JAPAN, OTHER_FAMILIES],
  ["Treasury", "quarter", TREASURY, OTHER_FAMILIES],
])("%s, refitted each %s: the models survive", async (name, every, path, models) => {
  const where = [...embedded(), "--config", file("config.json", { defaults: { models, refit: { every } } })];
  const last = await json(["run", path, "--once", ...where]);
  expect(last.map(({ status }: any) => status)).toEqual(models.map(() => "final"));
  const counts = await refitCounts(where);
  show(`${name}, each ${every}: model, refits, rejected`, counts.map(Object.values));
  for (const { refits, rejected } of counts) expect(rejected / refits).toBeLessThan(every === "week" ? 0.02 : 0.2);
});
