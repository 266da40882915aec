import { expect, test } from "vitest";
import { readSources } from "../../infra/system/files.ts";
import { readCurves } from "../../shared/loaders/read.ts";
import { seededRandom } from "../../shared/math/random.ts";
import { prepareDay, prepareDays } from "../../shared/rates/curves/prepare.ts";
import { JAPAN, TREASURY } from "../support/real-data.ts";

async function quotesIn(path: string) {
  const { curves } = await readCurves(await readSources([path]), {});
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
