import { expect, test } from "vitest";
import { isWeekend } from "../../../../shared/rates/dates/dates.ts";
import { MARKET_NAMES, MARKETS } from "../../../../shared/rates/dates/markets.ts";
import { quantLibCases } from "../../../support/quantlib.ts";

const HOLIDAYS = quantLibCases("holidays");

test.each(MARKET_NAMES.filter((name) => name !== "weekdays"))("%s is shut on QuantLib's days, 2000 to 2060", (name) => {
  const years = HOLIDAYS.filter(([market]) => market === name);
  expect(years).toHaveLength(61);
  for (const [, year, expected] of years) {
    const shut = [...new Set(MARKETS[name].holidays(year))].filter((date) => !isWeekend(date)).sort();
    expect(shut.map((date) => date.slice(5).replace("-", "")).join(" "), `${year}`).toBe(expected);
  }
});
