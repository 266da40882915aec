import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { zip } from "../../shared/util/collections.ts";
import { json, scratch } from "../support/cli.ts";
import { dataFile, SLOW } from "../support/real-data.ts";

const [, ...lines] = readFileSync(dataFile("expected.tsv"), "utf8").trim().split("\n");
const EXPECTED = lines.map((line) => line.split("\t"));

/** From the output of `convert`. A future's tenor may be among the day's contracts only. */
function rateIn({ dates, tenors, rates, contracts }: any, date: string, tenor: number): number {
  const isAsked = (known: number) => Math.abs(known - tenor) < 1e-6;
  const t = dates.indexOf(date);
  return rates[t][tenors.findIndex(isAsked)] ?? contracts[t].find((contract: any) => isAsked(contract.tenor)).rate;
}

/** A little past the warm-up: 270 days, or the last seven years of a monthly file. */
function startOfShortRun(dates: string[]): string {
  const firstYear = Number(dates.at(-1)!.slice(0, 4)) - 6;
  return dates.slice(-270).find((date) => Number(date.slice(0, 4)) >= firstYear)!;
}

test.concurrent.each(EXPECTED)("%s is read with no flags", async (file, first, last, days, date, tenor, value) => {
  const panel = await json(["convert", dataFile(file)]);
  const { dates, tenors } = panel;
  expect(dates[0]).toBe(first);
  expect(dates.at(-1)).toBe(last);
  expect(dates).toHaveLength(Number(days));
  // The computed Svensson rate is given to four places.
  const places = file.includes("parameters") ? 4 : 7;
  expect(rateIn(panel, date, Number(tenor))).toBeCloseTo(Number(value), places);

  if (tenors.length < 4) return;
  const recent = SLOW ? [] : ["--from", startOfShortRun(dates)];
  const states = await json(["run", dataFile(file), ...recent, "--once", "--data-dir", scratch()]);
  expect(states.map(({ model }: any) => model)).toEqual(["gas-curve", "ekf-ns", "gas-t-1tv"]);
  for (const state of states) {
    expect(state.date).toBe(last);
    const isWarmingUp = state.model !== "gas-curve" && dates.length <= 260;
    expect(state.status, state.model).toBe(isWarmingUp ? "warming-up" : "final");
  }
});

test("the Bundesbank's six parameter files give its 10-year rate to 0.6 bp", async () => {
  const names = readdirSync(dataFile("bundesbank")).filter((name) => name.startsWith("svensson"));
  const parameterFiles = names.map((name) => dataFile(`bundesbank/${name}`));
  const computed = await json(["convert", ...parameterFiles, "--tenors", "10Y"]);
  const published = await json(["convert", dataFile("bundesbank/zero-10y-en-1997-2017.csv")]);

  const computedOn = new Map<string, number[]>(zip(computed.dates, computed.rates));
  const gaps = published.dates.map((date: string, t: number) =>
    Math.abs(computedOn.get(date)![0] - published.rates[t][0]),
  );
  expect(Math.max(...gaps)).toBeLessThan(0.0065);
});

test("Japan's two files hold the same rates", async () => {
  const read = (name: string) => json(["convert", dataFile(`japan-mof/${name}`), "--to", "2023-06-30"]);
  expect(await read("jgbcm_all.csv")).toEqual(await read("jgbcme_all.csv"));
});
