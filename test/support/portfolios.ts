import { total } from "../../shared/math/statistics.ts";

/** One of each kind, for the simulated market, which starts in 2012. The bill and the short bond mature on the way. */
export const HOLDINGS = [
  { id: "long", coupon: 1.25, maturity: "2040-05-15", face: 2e6 },
  { id: "short", coupon: 4, maturity: "2012-08-15", face: 3e5 },
  { id: "bill", type: "bill", maturity: "2012-07-19", face: 2e5 },
  { id: "payer", type: "swap", side: "pay", notional: 5e5, rate: 3, start: "2012-01-20", tenor: "7Y", frequency: 4 },
  {
    id: "future",
    type: "future",
    contracts: 4,
    contractSize: 1e5,
    delivery: "2012-09-04",
    coupon: 2,
    maturity: "2019-08-15",
  },
  { type: "cash", amount: 1e5 },
] as const;

export const PENSION = [
  { date: "2012-08-01", amount: 5e4 },
  { date: "2022-06-30", amount: 1e6 },
  { date: "2037-06-30", amount: 2e6 },
];

export const sumOfParts = ({ total: _, ...parts }: any) => total(Object.values<number>(parts));

/** The reports' profits, less their change in value and the cash that they paid. It should be 0. */
export function unaccountedProfit([first, ...later]: readonly any[]): number {
  const profit = total(later.map(({ explained }) => explained.total));
  const paid = total(later.map((report) => report.paid - report.restated));
  return profit - (later.at(-1).value - first.value) - paid;
}
