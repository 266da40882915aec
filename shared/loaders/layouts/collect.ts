// Gathers the values of a curve's series by date. Each function takes the series of its own kind and skips the rest.
import type { Contract, DatedRates } from "../../rates/curves/curve.ts";
import { canonicalTenor, tenorLabel } from "../../rates/curves/tenor.ts";
import { withoutNegativeZero, type Years } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { byDate, getOrCreate, lastOf } from "../../util/collections.ts";
import { cellError } from "../formats/grid.ts";
import type { DatedTable } from "./dated-table.ts";
import { forEachValue, type Series } from "./series.ts";

export type ContractsByDate = Map<IsoDate, Contract[]>;
/** Each Svensson parameter's values, by name and then by date. */
export type ParameterHistory = Map<string, Map<IsoDate, number>>;

function fixedTenorOf({ label, contract }: Series, yearsPerUnit: Years): Years | undefined {
  if (contract || label.kind === "parameter") return undefined;
  return label.kind === "tenor" ? label.tenor : canonicalTenor(label.count * yearsPerUnit);
}

/** The rates at fixed tenors, in date order. Throws if a day has two different quotes at one tenor. */
export function collectDays(table: DatedTable, allSeries: readonly Series[], yearsPerUnit: Years): DatedRates[] {
  const shortestFirst = allSeries.flatMap((series) => {
    const tenor = fixedTenorOf(series, yearsPerUnit);
    return tenor === undefined ? [] : [{ series, tenor }];
  });
  shortestFirst.sort((a, b) => a.tenor - b.tenor);

  const days = new Map<IsoDate, { date: IsoDate; tenors: Years[]; rates: number[] }>();
  for (const { series, tenor } of shortestFirst) {
    forEachValue(table, series, (rate, { date, index }) => {
      const day = getOrCreate(days, date, () => ({ date, tenors: [], rates: [] }));
      if (day.tenors.at(-1) !== tenor) {
        day.tenors.push(tenor);
        day.rates.push(withoutNegativeZero(rate));
      } else if (lastOf(day.rates) !== rate) {
        const fault = `${date} has two quotes at ${tenorLabel(tenor)}, ${lastOf(day.rates)} and ${rate}. Keep one.`;
        throw cellError(table.grid, index, series.column, fault);
      }
    });
  }
  return byDate([...days.values()], ({ date }) => date);
}

export function collectContracts(
  table: DatedTable,
  allSeries: readonly Series[],
  yearsPerUnit: Years,
): ContractsByDate {
  const contracts: ContractsByDate = new Map();
  for (const series of allSeries) {
    const { contract } = series;
    if (!contract) continue;
    forEachValue(table, series, (rate, row) => {
      const tenor = canonicalTenor((contract.tenorOn(row) ?? 0) * yearsPerUnit);
      // A contract on its last day has no time left, and so no rate.
      if (tenor > 0) getOrCreate(contracts, row.date, () => []).push({ name: contract.name, tenor, rate });
    });
  }
  return contracts;
}

export function collectParameters(table: DatedTable, allSeries: readonly Series[]): ParameterHistory {
  const parameters: ParameterHistory = new Map();
  for (const series of allSeries) {
    if (series.label.kind !== "parameter") continue;
    const values = getOrCreate(parameters, series.label.parameter, () => new Map());
    forEachValue(table, series, (value, { date }) => values.set(date, value));
  }
  return parameters;
}
