import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { freshness } from "../../shared/alerts/freshness.ts";
import { readCurves } from "../../shared/loaders/read.ts";
import { dataFile, JAPAN, TREASURY } from "../support/real-data.ts";

/** The calendars begin here. */
const FROM = "2000-01-01";

// No rule could foresee the days that are left, so they should alert.
test.each([
  ["ecb", dataFile("ecb/aaa-svensson-parameters-data-portal-2004-2026.csv"), ["2021-12-14"]],
  ["bank-of-england", dataFile("bank-of-england/glc-nominal-daily-2025-onward.xlsx"), []],
  ["us-treasury", TREASURY, ["2001-09-11"]],
  ["fred", dataFile("fred/dgs-11-tenors-1962-2026.csv"), ["2001-09-11"]],
  ["japan-mof", JAPAN, []],
])("the timetable of %s expects only the days that its history has", async (source, path, missing) => {
  const { curves } = await readCurves([{ name: path, bytes: readFileSync(path) }], {});
  const dates = curves.map(({ date }) => date).filter((date) => date >= FROM);
  const overdue = dates.slice(0, -1).flatMap((newest, t) => {
    const activity: any = { newest, loadEnd: null, usableDays: null, feed: { source }, now: new Date() };
    const { expected } = freshness(activity, {});
    return expected! < dates[t + 1] ? [expected] : [];
  });
  expect(dates.length).toBeGreaterThan(300);
  expect(overdue).toEqual(missing);
});
