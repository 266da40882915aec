// The Federal Reserve's H.15 constant-maturity yields, which reach FRED on the afternoon of the next business day.
import type { Publisher } from "./publisher.ts";

const SERIES = "1MO 3MO 6MO 1 2 3 5 7 10 20 30".split(" ").map((tenor) => `DGS${tenor}`);

/** FRED wants the date once for each series. */
const forEachSeries = (date: string) => SERIES.map(() => date).join(",");

export const fred: Publisher = {
  baseUrl: "https://fred.stlouisfed.org",
  firstDate: "1962-01-02",
  poll: "25,55 8,16-19 * * 1-5",
  schedule: { calendar: "us", lagDays: 1, deadline: "21:00", optionalDays: ["good-friday"] },
  read: { quote: "par", frequency: 2, unit: "percent" },
  downloads: ({ from, to }) => [
    {
      path: `/graph/fredgraph.csv?id=${SERIES.join(",")}&cosd=${forEachSeries(from)}&coed=${forEachSeries(to)}`,
      member: (name) => /\.csv$/i.test(name),
    },
  ],
};
