import { expect, test } from "vitest";
import { readSources } from "../../infra/system/files.ts";
import { readCurves } from "../../shared/loaders/read.ts";
import { seededRandom } from "../../shared/math/random.ts";
import { farGapOf, whyFar } from "../../shared/rates/curves/guards/far-dates.ts";
import { NEIGHBOURS, whyOtherMarket } from "../../shared/rates/curves/guards/other-market.ts";
import { prepareDay, prepareDays } from "../../shared/rates/curves/prepare.ts";
import { groupBy } from "../../shared/util/collections.ts";
import { CHINA, DI1, GSW, JAPAN, TREASURY } from "../support/real-data.ts";

async function quotesIn(...paths: string[]) {
  const { curves } = await readCurves(await readSources(paths), {});
  return curves;
}

test.each([TREASURY, JAPAN])("real moves pass the guards: %s", async (path) => {
  const curves = await quotesIn(path);
  const days = prepareDays(curves, { guards: true });
  const quotes = curves.reduce((count, day) => count + day.rates.length, 0);
  const setAside = days.flatMap((day) => day.setAside.map(({ tenor }) => `${day.date} ${tenor}`));

  console.log(`${setAside.length} of ${quotes} quotes set aside`, setAside);
  expect(days.filter((day) => day.skipped)).toEqual([]);
  expect(setAside.length / quotes).toBeLessThanOrEqual(1e-4);
  expect(setAside.filter((quote) => quote.startsWith("2023-05-04"))).toEqual([]);
});

test.each([TREASURY, JAPAN])("slipped decimal points of a point or more are caught: %s", async (path) => {
  const curves = await quotesIn(path);
  const days = prepareDays(curves, { guards: true });
  const random = seededRandom(1);

  let tried = 0;
  let caught = 0;
  while (tried < 4000) {
    const t = 1 + Math.floor(random.uniform() * (curves.length - 1));
    const day = curves[t];
    const i = Math.floor(random.uniform() * day.rates.length);
    const slipped = day.rates[i] * (random.uniform() < 0.5 ? 10 : 0.1);
    if (Math.abs(slipped - day.rates[i]) < 1) continue;

    const outcome = prepareDay(days[t - 1].memory, { ...day, rates: day.rates.with(i, slipped) }, { guards: true });
    tried++;
    if (outcome.skipped || outcome.setAside.some(({ tenor }) => tenor === day.tenors[i])) caught++;
  }

  console.log(`${caught} of ${tried} caught`);
  expect(caught / tried).toBeGreaterThanOrEqual(0.95);
});

const HISTORIES = { Treasury: [TREASURY], Japan: [JAPAN], Fed: [GSW], China: [CHINA], Brazil: DI1 };

test.each(Object.entries(HISTORIES))("no real day or week is held as a load: %s", async (name, paths) => {
  const curves = await quotesIn(...paths);
  const held: string[] = [];
  for (let t = 10; t < curves.length; t++) {
    const recent = curves.slice(t - 10, t);
    const stored = recent.slice(-NEIGHBOURS);
    const { date } = curves[t];
    const dates = { first: curves[0].date, newest: recent[9].date, farGap: farGapOf(recent.map((day) => day.date))! };
    const reason =
      whyFar(date, date, dates) ??
      whyOtherMarket([curves[t]], stored) ??
      whyOtherMarket(curves.slice(t, t + 5), stored);
    if (reason) held.push(`${date}: ${reason}`);
  }
  console.log(`${name}: ${held.length} of ${curves.length - 10} held`, held);
  expect(held).toEqual([]);
});

test("a month of another market is held", async () => {
  const markets = await Promise.all([TREASURY, JAPAN, CHINA, GSW].map((path) => quotesIn(path)));
  const months = markets.map((curves) => groupBy(curves, ({ date }) => date.slice(0, 7)));
  let tried = 0;
  let held = 0;
  for (const [k, own] of months.slice(0, 3).entries()) {
    // The Fed's curve is the Treasury's market.
    const others = months.filter((_, j) => j !== k && !(k === 0 && j === 3));
    for (const [month, days] of own) {
      for (const wrong of others.flatMap((other) => [other.get(month)]).filter((load) => load !== undefined)) {
        tried++;
        if (whyOtherMarket(wrong, days)) held++;
      }
    }
  }
  console.log(`${held} of ${tried} months held`);
  expect(held / tried).toBeGreaterThanOrEqual(0.95);
});
