import { expect, test } from "vitest";
import { readQuotes } from "../../services/cli/input/load-curves.ts";
import { rateAt } from "../../shared/rates/curves/curve.ts";
import { daysBetween } from "../../shared/rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../../shared/rates/dates/year-lengths.ts";
import { getOrCreate } from "../../shared/util/collections.ts";
import { tryLongEndFalls } from "../support/alerts.ts";
import { file, json } from "../support/cli.ts";
import { CHINA, dataFile, JAPAN, show, TREASURY } from "../support/real-data.ts";

// Model-labelled: days on which Treasury yields made the news.
const EVENTS = `1994-04-04 1996-03-08 1998-10-09 2001-09-13 2007-08-20 2008-09-15 2009-03-18 2011-08-09
2013-07-05 2016-06-24 2016-11-09 2020-03-09 2021-02-25 2022-06-13 2023-03-13 2024-08-02`.split(/\s/);

const MARKET_RULES = ["shock", "long-end", "volatility"];

const { curves: TREASURY_QUOTES } = await readQuotes([TREASURY], { guards: true });

const outputs = new Map<string, Promise<any>>();

/** One run serves all the checks of a file. */
const outputOf = (command: string, path: string) =>
  getOrCreate(outputs, `${command} ${path}`, () => json([command, path]));

/** The days from `from` on that have an alert of a market rule, and all the file's dates. */
async function marketAlerts(path: string, from: string) {
  const [alerts, { dates }] = await Promise.all([outputOf("alerts", path), outputOf("convert", path)]);
  const ofMarket = alerts.filter(({ rule, date }: any) => MARKET_RULES.includes(rule) && date >= from);
  const alertDays = new Set(ofMarket.map(({ date }: any) => date));
  const years = daysBetween(from, dates.at(-1)) / MEAN_DAYS_PER_YEAR;
  const ofLongEnd = ofMarket.filter(({ rule }: any) => rule === "long-end");
  return { alertDays, dates, perYear: alertDays.size / years, longEndPerYear: ofLongEnd.length / years };
}

test("the Treasury's big days are caught, on few days a year", async () => {
  const { alertDays, dates, perYear, longEndPerYear } = await marketAlerts(TREASURY, "1994-01-01");
  const dayBefore = (date: string) => dates[dates.indexOf(date) - 1];
  const missed = EVENTS.filter((date) => !alertDays.has(date) && !alertDays.has(dayBefore(date)));

  show("Treasury: missed, days a year, long-end", [[missed.join(" "), perYear, longEndPerYear]]);
  expect(missed.filter((date) => date !== "2011-08-09")).toEqual([]);
  expect(alertDays).toContain("2020-03-20");
  expect(perYear).toBeLessThanOrEqual(5);
});

test.each([
  ["Japan", JAPAN, "1990-01-01"],
  ["Japan, with rates pinned near zero", JAPAN, "2016-10-01"],
  ["euro area", dataFile("ecb/spot-3m-30y-2005-2020.csv"), "2006-01-01"],
  ["China", CHINA, "2009-01-01"],
])("%s: the same defaults stay rare", async (name, path, from) => {
  const { perYear, longEndPerYear } = await marketAlerts(path, from);
  show("days a year, long-end", [[name, perYear, longEndPerYear]]);
  expect(perYear).toBeGreaterThan(0.5);
  expect(perYear).toBeLessThan(6);
});

test("a fall of the long end alone alerts on every calm Treasury day, after any length of history", () => {
  const curves = TREASURY_QUOTES;
  const whole = tryLongEndFalls(curves);
  const starts = curves.map((_, t) => t).filter((t) => t % 240 === 0);
  const short = starts.map((t) => tryLongEndFalls(curves.slice(t, t + 300)));
  const triedShort = short.reduce((sum, { tried }) => sum + tried, 0);

  show("Calm days tried: whole history, 60 to 300 days", [[whole.tried, triedShort]]);
  expect(Math.min(whole.tried, triedShort)).toBeGreaterThan(4000);
  expect([whole, ...short].flatMap(({ missed }) => missed)).toEqual([]);
});

test("bills on a debt ceiling are never critical, and shocks of the whole curve are", async () => {
  const [alerts, ofBills] = await Promise.all([
    outputOf("alerts", TREASURY),
    json(["alerts", TREASURY, "--tenors", "1M,3M,6M,1Y"]),
  ]);
  const datesOf = (some: any[], severity: string) =>
    some.filter((alert) => alert.severity === severity).map(({ date }) => date);
  const onDebtCeiling = (date: string) => /^(2013-10|2023-04|2023-05)/.test(date);

  show("Debt-ceiling warnings: whole curve, bills", [
    [alerts, ofBills].map((some) => datesOf(some, "warning").filter(onDebtCeiling).join(" ")),
  ]);
  expect(datesOf(alerts, "warning")).toContain("2023-05-04");
  expect(datesOf(alerts, "critical").filter(onDebtCeiling)).toEqual([]);
  expect(datesOf(ofBills, "warning").join()).toContain("2013-10");
  expect(datesOf(ofBills, "critical")).toEqual([]);
  expect(datesOf(alerts, "critical")).toEqual(
    expect.arrayContaining(["1994-04-04", "2001-09-13", "2008-09-15", "2016-11-09", "2022-06-13", "2023-03-13"]),
  );
});

test("a user's level alerts on the days when the published par yield crossed it", async () => {
  const rules = [{ rate: "10Y", above: 5 }];
  const config = file("config.json", { curves: [{ id: "usd", alerts: { custom: { rules } } }] });
  const alerts = await json(["alerts", TREASURY, "--config", config, "--curve", "usd"]);

  const quoted = TREASURY_QUOTES.filter((day) => day.tenors.includes(10));
  const crossings = quoted.filter((day, t) => t > 0 && rateAt(day, 10)! > 5 && rateAt(quoted[t - 1], 10)! <= 5);
  show("10Y rose above 5%", [[crossings.length]]);
  expect(crossings.length).toBeGreaterThan(10);
  expect(alerts.filter(({ rule }: any) => rule === "custom")).toMatchObject(crossings.map(({ date }) => ({ date })));
});
