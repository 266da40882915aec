import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { json, scratch } from "../support/cli.ts";
import { dataFile, SLOW } from "../support/real-data.ts";

const [, ...rows] = readFileSync(dataFile("expected.tsv"), "utf8")
  .trim()
  .split("\n")
  .map((line) => line.split("\t"));

test.concurrent.each(rows)("%s is read with no flags", async (file, first, last, days, date, tenor, value) => {
  const { dates, tenors, rates, contracts } = await json(["convert", dataFile(file)]);
  expect(dates[0]).toEqual(first);
  expect(dates.at(-1)).toEqual(last);
  expect(dates.length).toEqual(Number(days));
  const isAsked = (known: number) => Math.abs(known - Number(tenor)) < 1e-6;
  const t = dates.indexOf(date);
  const found =
    rates[t][tenors.findIndex(isAsked)] ?? contracts[t].find((contract: any) => isAsked(contract.tenor)).rate;
  // The computed Svensson rate is given to four places.
  expect(found).toBeCloseTo(Number(value), file.includes("parameters") ? 4 : 7);

  if (tenors.length < 4) return;
  const recent = SLOW ? [] : ["--from", dates.at(-270) ?? first];
  const states = await json(["run", dataFile(file), ...recent, "--once", "--data-dir", scratch()]);
  expect(states.length).toBeGreaterThan(1);
  for (const state of states) {
    expect(state.date).toEqual(last);
    expect(state.status).toEqual(dates.length > 260 ? "final" : "warming-up");
  }
});

test("the Bundesbank's six parameter files give its 10-year rate to 0.6 bp", async () => {
  const files = readdirSync(dataFile("bundesbank")).filter((name) => name.startsWith("svensson"));
  const computed = await json(["convert", ...files.map((name) => dataFile(`bundesbank/${name}`)), "--tenors", "10Y"]);
  const published = await json(["convert", dataFile("bundesbank/zero-10y-en-1997-2017.csv")]);
  const byDate = new Map(computed.dates.map((date: string, t: number) => [date, computed.rates[t][0]]));
  const gaps = published.dates.map((date: string, t: number) => Math.abs(byDate.get(date) - published.rates[t][0]));
  expect(Math.max(...gaps)).toBeLessThan(0.0065);
});

test("Japan's two files hold the same rates", async () => {
  const read = (name: string) => json(["convert", dataFile(`japan-mof/${name}`), "--to", "2023-06-30"]);
  expect(await read("jgbcm_all.csv")).toEqual(await read("jgbcme_all.csv"));
});
