// Daily par yield curve rates, one file a year. They are usually out by 18:00 in New York.

import { monthOf, yearOf } from "../../rates/dates/dates.ts";
import { type Download, isEarlyInMonth, type Publisher } from "./publisher.ts";

const FOLDER = "/resource-center/data-chart-center/interest-rates/daily-treasury-rates.csv";

export const usTreasury: Publisher = {
  baseUrl: "https://home.treasury.gov",
  firstDate: "1990-01-02",
  poll: "10,40 8,16-20 * * 1-5",
  schedule: { calendar: "us", lagDays: 0, deadline: "21:00", optionalDays: ["good-friday"] },
  read: { quote: "par", frequency: 2, unit: "percent", dateFormat: "mdy" },
  downloads({ from, to }) {
    const files: Download[] = [];
    for (let year = yearOf(from); year <= yearOf(to); year++) {
      files.push({
        path: `${FOLDER}/${year}/all?type=daily_treasury_yield_curve&field_tdr_date_value=${year}&page&_format=csv`,
        mayBeEmpty: monthOf(to) === `${year}-01` && isEarlyInMonth(to),
      });
    }
    return files;
  },
};
