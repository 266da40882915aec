// Nominal gilt zero rates, out by noon in London on the next business day.

import { yearOf } from "../../rates/dates/dates.ts";
import { isEarlyInMonth, type Publisher, startsBeforeThisMonth } from "./publisher.ts";

const FOLDER = "/-/media/boe/files/statistics/yield-curves";

/** The same zip holds the real, inflation and OIS curves. */
const isNominal = (name: string) => /GLC Nominal daily[^/]*\.xlsx$/i.test(name);

/** The archive's workbooks end in "2016 to 2024" or "2025 to present". */
const lastYearOf = (name: string) => Number(/to (\d{4})/.exec(name)?.[1] ?? Number.POSITIVE_INFINITY);

export const bankOfEngland: Publisher = {
  baseUrl: "https://www.bankofengland.co.uk",
  firstDate: "1979-01-02",
  poll: "10 10,12,14,17 * * 1-5",
  schedule: { calendar: "uk", lagDays: 1, deadline: "18:00", optionalDays: ["12-24", "12-31"] },
  read: { quote: "zero", compounding: "continuous", unit: "percent" },
  downloads(span) {
    const archive = {
      path: `${FOLDER}/glcnominalddata.zip`,
      member: (name: string) => isNominal(name) && lastYearOf(name) >= yearOf(span.from),
    };
    const thisMonth = {
      path: `${FOLDER}/latest-yield-curve-data.zip`,
      member: isNominal,
      mayBeEmpty: isEarlyInMonth(span.to),
    };
    return startsBeforeThisMonth(span) ? [archive, thisMonth] : [thisMonth];
  },
};
