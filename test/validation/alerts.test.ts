import { expect, test } from "vitest";
import { daysBetween } from "../../shared/rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR } from "../../shared/rates/dates/year-lengths.ts";
import { json } from "../support/cli.ts";
import { CHINA, dataFile, JAPAN, show, TREASURY } from "../support/real-data.ts";

// Model-labelled: days on which Treasury yields made the news.
const EVENTS = `1994-04-04 1996-03-08 1998-10-09 2001-09-13 2007-08-20 2008-09-15 2009-03-18 2011-08-09
2013-07-05 2016-06-24 2016-11-09 2020-03-09 2021-02-25 2022-06-13 2023-03-13 2024-08-02`.split(/\s/);

/** The days from `from` on that have a shock or volatility alert, and all the file's dates. */
async function marketAlerts(path: string, from: string) {
  const [alerts, { dates }] = await Promise.all([json(["alerts", path]), json(["convert", path])]);
  const ofMarket = alerts.filter(({ rule, date }: any) => ["shock", "volatility"].includes(rule) && date >= from);
  const alertDays = new Set(ofMarket.map(({ date }: any) => date));
  const years = daysBetween(from, dates.at(-1)) / MEAN_DAYS_PER_YEAR;
  return { alertDays, dates, perYear: alertDays.size / years };
}

test("the Treasury's big days are caught, on few days a year", async () => {
  const { alertDays, dates, perYear } = await marketAlerts(TREASURY, "1994-01-01");
  const dayBefore = (date: string) => dates[dates.indexOf(date) - 1];
  const missed = EVENTS.filter((date) => !alertDays.has(date) && !alertDays.has(dayBefore(date)));

  show("Treasury: missed, days a year", [[missed.join(" "), perYear]]);
  expect(missed.length).toBeLessThanOrEqual(1);
  expect(perYear).toBeLessThanOrEqual(5);
});

test.each([
  ["Japan", JAPAN, "1990-01-01"],
  ["Japan, with rates pinned near zero", JAPAN, "2016-10-01"],
  ["euro area", dataFile("ecb/spot-3m-30y-2005-2020.csv"), "2006-01-01"],
  ["China", CHINA, "2009-01-01"],
])("%s: the same defaults stay rare", async (name, path, from) => {
  const { perYear } = await marketAlerts(path, from);
  show("days a year", [[name, perYear]]);
  expect(perYear).toBeGreaterThan(0.5);
  expect(perYear).toBeLessThan(6);
});
