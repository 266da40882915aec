// Zero rates of AAA-rated euro area governments. A day's curve is out at about noon in Frankfurt on the next.
import type { Publisher } from "./publisher.ts";

const TENORS = "3M 6M 9M 1Y 2Y 3Y 4Y 5Y 6Y 7Y 8Y 9Y 10Y 12Y 15Y 20Y 25Y 30Y".split(" ");
const KEY = `B.U2.EUR.4F.G_N_A.SV_C_YM.${TENORS.map((tenor) => `SR_${tenor}`).join("+")}`;

export const ecb: Publisher = {
  baseUrl: "https://data-api.ecb.europa.eu",
  firstDate: "2004-09-06",
  poll: "10,40 12-17 * * 1-5",
  schedule: { calendar: "target", lagDays: 1, deadline: "18:00", optionalDays: ["12-24", "12-31"] },
  read: { quote: "zero", compounding: "continuous", unit: "percent" },
  // A poll starts at a day that has a curve, so an empty reply means an outage and `mayBeEmpty` is not set.
  downloads: ({ from }) => [{ path: `/service/data/YC/${KEY}?format=csvdata&detail=dataonly&startPeriod=${from}` }],
};
