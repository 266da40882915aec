// Gathers the values of a curve's series by date. Each method takes the series of its own kind and skips the rest.
import { total } from "../../math/statistics.ts";
import type { Contract, DatedRates } from "../../rates/curves/curve.ts";
import { canonicalTenor, isAmong, tenorLabel } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { getOrCreate, groupBy } from "../../util/collections.ts";
import type { CellAccount } from "../cell-account.ts";
import { isNumber } from "../cells/numbers.ts";
import { cellError, excerptOf, textOf } from "../formats/grid.ts";
import { forEachValue, type Series } from "../layouts/series.ts";
import type { ReadOptions } from "../options.ts";
import { DayQuotes, type Quote } from "./day-quotes.ts";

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

/** Keeps a quote of one tenor, contract or parameter. Gives the one that its day had, which stays unless `replaces`. */
type AddQuote = (series: Series, row: number, value: number, replaces: boolean) => Quote | undefined;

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
function gather(point: string, group: readonly Series[], { account, duplicates }: Collection, addQuote: AddQuote) {
  for (const series of group) {
    const { table, column } = series;
    const listMark = (row: number) => {
      const cell = table.grid.cell(row, column);
      account.use(row, column);
      account.list({ kind: "cells", name: textOf(cell), reason: "it marks a missing rate" }, isNumber(cell) ? 1 : 0);
    };
    const add = (value: number, row: number) => {
      account.use(row, column);
      const earlier = addQuote(series, row, value, duplicates === "last");
      if (!earlier) return;
      if (earlier.value !== value && !duplicates) throw clashError(point, earlier, { series, row, value });
      account.list({ kind: "cells", name: point, reason: "its day has another quote at that tenor" }, 1);
    };
    forEachValue(series, add, listMark);
  }
}

function quotesAt(point: string, group: readonly Series[], collection: Collection): Map<IsoDate, Quote> {
  const quotes = new Map<IsoDate, Quote>();
  gather(point, group, collection, (series, row, value, replaces) => {
    const date = series.table.dateOf(row);
    const earlier = quotes.get(date);
    if (!earlier || replaces) quotes.set(date, { series, row, value });
    return earlier;
  });
  return quotes;
}

/** At a tenor that the user does not want, whatever cannot be read is left out. */
function tolerantly(series: Series): Series {
  return { ...series, rows: series.rows.filter((row) => isNumber(series.table.grid.cell(row, series.column))) };
}

/** The rates at fixed tenors, in date order. */
export function collectDays(allSeries: readonly Series[], collection: Collection): DatedRates[] {
  const byTenor = groupBy(allSeries, (series) => fixedTenorOf(series, collection.yearsPerUnit));
  const tenors = [...byTenor.keys()].filter((tenor) => tenor !== undefined).sort((a, b) => a - b);

  const atFixedTenors = tenors.flatMap((tenor) => byTenor.get(tenor) ?? []);
  const quotes = new DayQuotes(total(atFixedTenors.map(({ rows }) => rows.length)));
  for (const tenor of tenors) {
    const group = byTenor.get(tenor) ?? [];
    const add: AddQuote = (series, row, value, replaces) => quotes.add(tenor, series, row, value, replaces);
    const isWanted = !collection.tenors || isAmong(collection.tenors, tenor);
    if (isWanted) gather(tenorLabel(tenor), group, collection, add);
    else gather(tenorLabel(tenor), group.map(tolerantly), { ...collection, duplicates: "first" }, add);
  }
  return quotes.toDays();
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
