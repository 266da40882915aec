// Gathers the values of a curve's series by date. Each method takes the series of its own kind and skips the rest.
import type { Contract, DatedRates } from "../../rates/curves/curve.ts";
import { canonicalTenor, isAmong, tenorLabel } from "../../rates/curves/tenor.ts";
import { withoutNegativeZero, type Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { byDate, getOrCreate, groupBy } from "../../util/collections.ts";
import type { CellAccount } from "../cell-account.ts";
import { isNumber } from "../cells/numbers.ts";
import { cellError, excerptOf, textOf } from "../formats/grid.ts";
import { forEachValue, type Series } from "../layouts/series.ts";
import type { ReadOptions } from "../options.ts";

export type ContractsByDate = Map<IsoDate, Contract[]>;
/** Each Svensson parameter's values, by name and then by date. */
export type ParameterHistory = Map<string, Map<IsoDate, number>>;

export interface Collection {
  readonly account: CellAccount;
  readonly yearsPerUnit: Years;
  readonly duplicates: ReadOptions["duplicates"];
  /** The user wants only these tenors, so a fault at another is no error. */
  readonly tenors: readonly Years[] | undefined;
}

interface Quote {
  readonly series: Series;
  readonly row: number;
  readonly value: number;
}

export function fixedTenorOf({ label, contract }: Series, yearsPerUnit: Years): Years | undefined {
  if (contract || label.kind === "parameter") return undefined;
  return label.kind === "tenor" ? label.tenor : canonicalTenor(label.count * yearsPerUnit);
}

function clashError(point: string, first: Quote, { series, row, value }: Quote) {
  const { grid, dateOf } = series.table;
  const isOneSeries = first.series.title === series.title && first.series.column === series.column;
  const under = (quote: Quote) => (isOneSeries ? "" : ` under ${excerptOf(quote.series.title)}`);
  const fault = `${dateOf(row)} has two quotes at ${point}, ${first.value}${under(first)} and ${value}${under({ series, row, value })}.`;
  const cure = isOneSeries
    ? "Keep one, or give"
    : "Name the right ones with --columns, leave the tenor out with --tenors, or give";
  return cellError(grid, row, series.column, `${fault} ${cure} --duplicates first or last.`);
}

/** One quote a date, from all the series at one tenor or of one parameter. Throws if a day has two that differ. */
function quotesAt(point: string, group: readonly Series[], { account, duplicates }: Collection): Map<IsoDate, Quote> {
  const quotes = new Map<IsoDate, Quote>();
  for (const series of group) {
    const { table, column } = series;
    const listMark = (row: number) => {
      const cell = table.grid.cell(row, column);
      account.use(row, column);
      account.list({ kind: "cells", name: textOf(cell), reason: "it marks a missing rate" }, isNumber(cell) ? 1 : 0);
    };
    const add = (value: number, row: number) => {
      const quote = { series, row, value };
      const earlier = quotes.get(table.dateOf(row));
      account.use(row, column);
      if (earlier && earlier.value !== value && !duplicates) throw clashError(point, earlier, quote);
      if (!earlier || duplicates === "last") quotes.set(table.dateOf(row), quote);
      if (earlier) account.list({ kind: "cells", name: point, reason: "its day has another quote at that tenor" }, 1);
    };
    forEachValue(series, add, listMark);
  }
  return quotes;
}

/** At a tenor that the user does not want, whatever cannot be read is left out. */
function tolerantly(series: Series): Series {
  return { ...series, rows: series.rows.filter((row) => isNumber(series.table.grid.cell(row, series.column))) };
}

/** Lists that grew have room to spare, and most days have the tenors of the day before. This saves two thirds. */
function compacted(days: readonly DatedRates[]): DatedRates[] {
  let shared: readonly Years[] = [];
  return days.map(({ date, tenors, rates }) => {
    const areSame = tenors.length === shared.length && tenors.every((tenor, i) => tenor === shared[i]);
    if (!areSame) shared = tenors.slice();
    return { date, tenors: shared, rates: rates.slice() };
  });
}

/** The rates at fixed tenors, in date order. */
export function collectDays(allSeries: readonly Series[], collection: Collection): DatedRates[] {
  const byTenor = groupBy(allSeries, (series) => fixedTenorOf(series, collection.yearsPerUnit));
  const tenors = [...byTenor.keys()].filter((tenor) => tenor !== undefined).sort((a, b) => a - b);

  const days = new Map<IsoDate, { date: IsoDate; tenors: Years[]; rates: number[] }>();
  for (const tenor of tenors) {
    const group = byTenor.get(tenor) ?? [];
    const isWanted = !collection.tenors || isAmong(collection.tenors, tenor);
    const quotes = isWanted
      ? quotesAt(tenorLabel(tenor), group, collection)
      : quotesAt(tenorLabel(tenor), group.map(tolerantly), { ...collection, duplicates: "first" });
    for (const [date, { value }] of quotes) {
      const day = getOrCreate(days, date, () => ({ date, tenors: [], rates: [] }));
      day.tenors.push(tenor);
      day.rates.push(withoutNegativeZero(value));
    }
  }
  return compacted(byDate([...days.values()], ({ date }) => date));
}

export function collectContracts(allSeries: readonly Series[], collection: Collection): ContractsByDate {
  const contracts: ContractsByDate = new Map();
  for (const series of allSeries) {
    const { contract } = series;
    if (!contract) continue;
    for (const [date, { value, row }] of quotesAt(contract.name, [series], collection)) {
      const tenor = canonicalTenor((contract.tenorOn(row) ?? 0) * collection.yearsPerUnit);
      if (tenor > 0) getOrCreate(contracts, date, () => []).push({ name: contract.name, tenor, rate: value });
      else collection.account.list({ kind: "cells", name: series.title, reason: "the contract has no time left" }, 1);
    }
  }
  return contracts;
}

export function collectParameters(allSeries: readonly Series[], collection: Collection): ParameterHistory {
  const parameters: ParameterHistory = new Map();
  const byName = groupBy(allSeries, ({ label }) => (label.kind === "parameter" ? label.parameter : undefined));
  for (const [name, group] of byName) {
    if (name === undefined) continue;
    const values = Array.from(quotesAt(name, group, collection), ([date, { value }]) => [date, value] as const);
    parameters.set(name, new Map(values));
  }
  return parameters;
}
