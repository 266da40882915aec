// What stands beside, above and below a curve in a file, and is no part of it.

import { addDays, addMonths, type IsoDate } from "../../../shared/rates/dates/dates.ts";
import { USUAL_MONTHS } from "./history.ts";
import type { Rows, Writer } from "./writer.ts";

/** A column of a wide table, a row of a transposed one, or a series of a long one. */
export interface Series {
  readonly name: string;
  readonly cell: (date: IsoDate) => string;
  /** Its tenor, if it is of the curve. */
  readonly months?: number;
}

export const MARKETS = [
  ["Germany", "Italy"],
  ["US", "UK"],
  ["AAA", "BBB"],
  ["Treasury", "Swap"],
  ["EUR", "USD"],
] as const;

const OTHER_KINDS = ["TIPS #", "Real yield #", "# inflation-indexed", "Breakeven #", "# swap spread", "# forward"];
const RATE_NAMES = [
  "Policy rate",
  "5-10 years",
  "Over 10 years",
  "1 to 3 year average",
  "5y5y",
  "1Yx1Y fwd",
  "3x6 FRA",
];
const DIFFERENCE_NAMES = ["10Y-2Y", "2s10s", "Spread 10Y/3M", "# chg", "# change (1d)", "Δ #", "# std dev", "Change"];
const AMOUNT_NAMES = ["Volume", "# volume", "Trades", "Amount outstanding (m)"];
const PRICE_NAMES = ["# price", "# futures", "Total return index"];

const shortTenor = (months: number) => (months % 12 === 0 ? `${months / 12}Y` : `${months}M`);

export function curveSeries(writer: Writer, prefix = ""): Series[] {
  return writer.history.months.map((months) => ({
    name: prefix + writer.tenor(months),
    cell: (date) => writer.rate(date, months),
    months,
  }));
}

/** Tenors of which the curve has all, some or none. */
export function otherTenors({ draws, history }: Writer): number[] {
  const unshared = USUAL_MONTHS.filter((months) => !history.months.includes(months));
  const pool = draws.oneOf([history.months, USUAL_MONTHS, unshared]);
  const chosen = draws.shuffled(pool).slice(0, draws.integer(1, 4));
  return chosen.sort((a, b) => a - b);
}

/** Real rates, bank discount rates, forwards or spreads, at a few tenors. */
function otherKind(writer: Writer): Series[] {
  const cell = () => writer.decoyRate(-0.8);
  if (writer.draws.chance(0.2)) {
    return ["4 weeks bank discount", "26 weeks bank discount"].map((name) => ({ name, cell }));
  }
  const pattern = writer.draws.oneOf(OTHER_KINDS);
  return otherTenors(writer).map((months) => ({ name: pattern.replace("#", shortTenor(months)), cell }));
}

/** Series of numbers, many with a tenor in their name. */
export function decoySeries(writer: Writer): Series[] {
  const { draws } = writer;
  const named = (names: readonly string[], cell: () => string): Series[] => {
    const tenor = shortTenor(draws.oneOf(USUAL_MONTHS));
    return [{ name: draws.oneOf(names).replace("#", tenor), cell }];
  };
  const makers = [
    () => otherKind(writer),
    () => named(RATE_NAMES, () => writer.decoyRate(0.3)),
    () => named(DIFFERENCE_NAMES, () => writer.decoy(0.2 * draws.normal(), 2)),
    () => named(AMOUNT_NAMES, () => writer.decoy(draws.integer(10, 90_000))),
    () => named(PRICE_NAMES, () => writer.decoy(draws.between(92, 108), 2)),
  ];
  return draws.someOf(makers, 2).flatMap((make) => make());
}

/** Flags, and dates that are not the day of the quote. */
export function remarkColumns(writer: Writer): Series[] {
  const { draws, history } = writer;
  const last = history.dates.at(-1) ?? "";
  const columns: Series[] = [
    { name: draws.oneOf(["Status", "OBS_STATUS", "Flag"]), cell: () => draws.oneOf(["A", "A", "P", ""]) },
    { name: "Source", cell: () => "Central bank" },
    { name: draws.oneOf(["Last updated", "Downloaded"]), cell: () => writer.date(addDays(last, 7)) },
    { name: draws.oneOf(["Published", "Settlement date"]), cell: (date) => writer.date(addDays(date, 7)) },
  ];
  return draws.chance(0.4) ? draws.someOf(columns, 2) : [];
}

/** The index that pandas or R writes, or a person's numbering. */
export function rowCounter(writer: Writer): Series[] {
  if (!writer.draws.chance(0.2)) return [];
  let count = writer.draws.integer(0, 1);
  return [{ name: writer.draws.oneOf(["", "", "Unnamed: 0", "No.", "id"]), cell: () => writer.decoy(count++) }];
}

/** Rows between a table's headings and its first day, with a cell for each series. */
export function headingRows(writer: Writer, series: readonly Series[]): { name: string; cells: string[] }[] {
  const { draws, history } = writer;
  const last = history.dates.at(-1) ?? "";
  const kinds: [string, (one: Series, i: number) => string][] = [
    ["Frequency", () => "Daily"],
    ["Series ID", (_, i) => `V${39051 + i}`],
    ["Publication date", () => writer.date(addDays(last, 7))],
    ["Maturity date", ({ months }) => (months ? writer.date(addMonths(last, months)) : "")],
    ["Decimals", () => writer.decoy(3)],
    ["Multiplier", () => writer.decoy(1)],
    ["Coupon", ({ months }) => (months ? writer.decoy(draws.integer(1, 40) / 8, 3) : "")],
  ];
  const chosen = draws.chance(0.25) ? draws.someOf(kinds, 3) : [];
  return chosen.map(([name, cell]) => ({ name, cells: series.map(cell) }));
}

export function titleRows(writer: Writer): Rows {
  const { draws, history } = writer;
  if (draws.chance(0.6)) return [];
  const units = { percent: "Per cent per annum", decimal: "Rates as decimals", bp: "In basis points" };
  const makers = [
    () => [draws.oneOf(["Government bond yields", "Table 2.1: Interest rates", "Yield curve"])],
    () => [units[writer.unit]],
    () => ["Source:", "Central bank"],
    () => ["Observations", writer.decoy(history.dates.length)],
    () => ["Version", writer.decoy(2.1, 1)],
    () => ["Downloaded", addDays(history.dates.at(-1) ?? "", 9)],
  ];
  const rows = draws.someOf(makers, 4).map((make) => make());
  return draws.chance(0.6) ? [...rows, []] : rows;
}

/** Summaries under the columns that `hasRates` marks, with their name in the column `nameAt`, and notes. */
export function footerRows(writer: Writer, nameAt: number, hasRates: readonly boolean[]): Rows {
  const { draws } = writer;
  if (draws.chance(0.7)) return [];
  const summaries = draws.someOf(["Average", "Min", "Max", "Period high"], 2).map((name) => {
    const cells = hasRates.map((isRate) => (isRate ? writer.decoyRate(0.1) : ""));
    return cells.with(nameAt, name);
  });
  const notes = draws.someOf([["Source: Central bank"], ["(1) The 30-year bond was not issued in 2002-2006."]], 1);
  return [...(draws.chance(0.5) ? [[]] : []), ...summaries, ...notes];
}
