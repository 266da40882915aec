// Decades of real curves through the pipeline. The variations use the last years only, unless the slow checks are on.
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, test } from "vitest";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { file, json, scratch, start, succeed, until } from "../support/cli.ts";
import { dataFile, JAPAN, SLOW, show, TREASURY } from "../support/real-data.ts";
import { deployment, hasServers } from "../support/servers/shared.ts";

const FROM = ["--from", SLOW ? "1990-01-01" : "2021-06-01"];
const embedded = () => ["--data-dir", scratch()];
const statesIn = (where: string[]) => succeed(["export", "states", "--json", ...where]);
const once = (where: string[], ...input: string[]) => succeed(["run", ...input, "--once", ...where]);

async function rejectedShares(where: string[]) {
  const versions = await json(["export", "parameters", ...where]);
  return [...new Set<string>(versions.map(({ model }: any) => model))].map((model) => {
    const own = versions.filter((version: any) => version.model === model);
    return { model, refits: own.length, rejected: own.filter(({ rejection }: any) => rejection).length };
  });
}

let expected: string;
const clean = embedded();

beforeAll(async () => {
  await once(clean, TREASURY, ...FROM);
  expected = await statesIn(clean);
});

test("the Treasury's 35 years are filtered with every weekly refit; again changes nothing; 2025 carries on", async () => {
  const where = SLOW ? clean : embedded();
  await once(where, TREASURY);
  const text = await statesIn(where);
  const states = JSON.parse(text);
  expect(states).toHaveLength(2 * 8756);
  expect(
    states.slice(2 * 260).filter(({ status, fitted }: any) => status !== "final" || !fitted.every(Number.isFinite)),
  ).toEqual([]);
  expect(states.at(-1).tenors).toHaveLength(13);
  const shares = await rejectedShares(where);
  show("Treasury: model, refits, rejected", shares.map(Object.values));
  for (const { refits, rejected } of shares) {
    expect(refits).toBe(1774);
    expect(rejected < 0.02 * refits).toBe(true);
  }

  // An extended filter that is started late can be 100 bp off, which must not count as a refit's shift.
  const shifts = (await json(["export", "parameters", ...where])).map(({ curveShift }: any) => curveShift);
  expect(shifts.filter((shift: number) => shift > 25).length).toBeLessThan(0.01 * shifts.length);

  await once(where, TREASURY);
  expect((await statesIn(where)) === text).toBe(true);
  await once(where, dataFile("us-treasury/daily-treasury-rates-2025.csv"));
  const longer = JSON.parse(await statesIn(where));
  expect(longer.length).toEqual(2 * (8756 + 185));
  expect(JSON.stringify(longer.slice(0, states.length)) === JSON.stringify(states)).toBe(true);
});

test.skipIf(!hasServers())("Kafka and Redis, with each service in its own process, give the same states", async () => {
  const where = ["--config", file("config.json", deployment())];
  const services = SERVICE_NAMES.map((name) => start(["service", name, "--port", "0", ...where]));
  await succeed(["push", TREASURY, ...FROM, ...where]);
  const isDone = async () => {
    await sleep(2000);
    const [curve] = (await json(["status", ...where])).curves;
    return curve?.settled && curve.lastDate === "2024-12-31";
  };
  await until("the backfill", isDone, 1800);
  expect((await statesIn(where)) === expected).toBe(true);
  await Promise.all(services.map((service) => service.stop()));
});

test("so do pieces, a kill in mid-run, and a correction followed by a rebuild", async () => {
  const where = embedded();
  await once(where, TREASURY, ...FROM, "--to", "2022-11-16");
  const killed = start(["run", TREASURY, "--from", "2022-11-17", "--once", ...where]);
  await until("the next piece", async () => (await json(["status", ...where])).curves[0].lastDate > "2022-11-16");
  expect((await killed.stop("SIGKILL")).status).toBeNull();
  await once(where, TREASURY, "--from", "2022-11-17", "--to", "2024-03-05");
  await once(where, TREASURY, "--from", "2024-03-06");
  expect((await statesIn(where)) === expected).toBe(true);

  const other = embedded();
  const quote = (rate: number) => file("day.csv", `date,10Y\n2024-06-05,${rate}`);
  await once(other, TREASURY, ...FROM, "--to", "2024-06-05");
  await once(other, quote(4.39));
  await once(other, TREASURY, "--from", "2024-06-06");
  const wrong = await statesIn(other);
  await once(other, quote(4.29));
  expect(new Set([expected, wrong, await statesIn(other)]).size).toBe(3);
  await succeed(["rebuild", ...other]);
  expect((await statesIn(other)) === expected).toBe(true);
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
  const shares = await rejectedShares(where);
  show(`${name}, each ${every}: model, refits, rejected`, shares.map(Object.values));
  for (const { refits, rejected } of shares) expect(rejected / refits).toBeLessThan(every === "week" ? 0.02 : 0.2);
});
