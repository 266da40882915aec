// One grid's chosen curve, with its numbers still as they were written.
import type { Contract, DatedRates } from "../../rates/curves/curve.ts";
import { canonicalTenor, tenorLabel } from "../../rates/curves/tenor.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { groupBy } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { writtenDate } from "../cells/date-cells.ts";
import { HEADER_DEPTH, orderIn } from "../cells/date-column.ts";
import { guessTenorUnit, unitNamedIn, YEARS_IN } from "../cells/labels.ts";
import type { DateOrder, TenorUnit } from "../choices.ts";
import { faultAt, type Grid, shown, textOf, transposed } from "../formats/grid.ts";
import type { Reading, ReadOptions } from "../options.ts";
import { chooseCurve } from "./choose-curve.ts";
import { type DatedTable, datedTables, headingOf, isNumeric, NoTable } from "./dated-table.ts";
import { longLayout } from "./long.ts";
import { BRAZIL, type Profile, profileOf } from "./profiles.ts";
import { eachValue, type Layout, type Series } from "./series.ts";
import { wideLayout } from "./wide.ts";

/** Exactly one of `days`, `contracts` and `parameters` holds anything. */
export interface Sheet {
  readonly name: string;
  readonly days: DatedRates[];
  readonly contracts: Map<IsoDate, Contract[]>;
  readonly parameters: Map<string, Map<IsoDate, number>>;
  readonly profile: Profile | undefined;
  readonly text: string;
  readonly dateOrder: DateOrder | undefined;
  readonly tenorUnit: TenorUnit | undefined;
  readonly notes: readonly string[];
}

const MOST_NAMED = 12;

function layoutOf(table: DatedTable): Layout {
  const wide = wideLayout(table);
  const layout = wide && wide.series.length > 1 ? wide : (longLayout(table) ?? wide);
  if (layout) return layout;
  const headings = table.columns.map((column) => headingOf(table, column)).filter(Boolean);
  const seen =
    headings.length > 0
      ? `The headings are ${headings.slice(0, 6).map(shown).join(", ")}.`
      : "There is no heading row.";
  throw new NoTable(
    `${table.grid.name}: no tenor was found. ${seen} Name each column like 3M or 10Y, or use the columns date, tenor, rate.`,
  );
}

function tenorUnitOf(
  name: string,
  series: readonly Series[],
  heading: string,
  options: ReadOptions,
  pinned: Reading | undefined,
) {
  const bare = series.flatMap(({ label, contract, rows }) =>
    contract ? (contract.tenorOn(rows[0]!) ?? []) : "bare" in label ? label.bare : [],
  );
  if (bare.length === 0) return undefined;
  return options.tenorUnit ?? unitNamedIn(heading) ?? pinned?.tenorUnit ?? guessTenorUnit([...new Set(bare)], name);
}

function daysOf(table: DatedTable, series: readonly Series[], yearsInUnit: number): DatedRates[] {
  const tenorOf = ({ label }: Series) =>
    "tenor" in label ? label.tenor : canonicalTenor((label as { bare: number }).bare * yearsInUnit);
  const days = new Map<IsoDate, { date: IsoDate; tenors: number[]; rates: number[] }>();
  for (const one of series.toSorted((a, b) => tenorOf(a) - tenorOf(b))) {
    const tenor = tenorOf(one);
    eachValue(table, one, (value, date, row) => {
      const day = days.get(date) ?? days.set(date, { date, tenors: [], rates: [] }).get(date)!;
      if (day.tenors.at(-1) !== tenor) {
        day.tenors.push(tenor);
        day.rates.push(value + 0);
      } else if (day.rates.at(-1) !== value) {
        throw faultAt(
          table.grid,
          row.index,
          one.column,
          `${date} has two quotes at ${tenorLabel(tenor)}, ${day.rates.at(-1)} and ${value}. Keep one.`,
        );
      }
    });
  }
  return [...days.keys()].sort().map((date) => days.get(date)!);
}

function contractsOf(table: DatedTable, series: readonly Series[], yearsInUnit: number): Sheet["contracts"] {
  const quotes: (Contract & { date: IsoDate })[] = [];
  for (const one of series) {
    eachValue(table, one, (rate, date, row) => {
      const tenor = canonicalTenor((one.contract!.tenorOn(row) ?? 0) * yearsInUnit);
      // A contract on its last day has no time left, and so no rate.
      if (tenor > 0) quotes.push({ date, name: one.contract!.name, tenor, rate });
    });
  }
  return new Map(
    [...groupBy(quotes, ({ date }) => date)].map(([date, day]) => [
      date,
      day.map(({ name, tenor, rate }) => ({ name, tenor, rate })),
    ]),
  );
}

function parametersOf(table: DatedTable, series: readonly Series[]): Sheet["parameters"] {
  const parameters: Sheet["parameters"] = new Map();
  for (const one of series) {
    const { parameter } = one.label as { parameter: string };
    const values = parameters.get(parameter) ?? parameters.set(parameter, new Map()).get(parameter)!;
    eachValue(table, one, (value, date) => values.set(date, value));
  }
  return parameters;
}

function sheetOf(table: DatedTable, options: ReadOptions, pinned: Reading | undefined): Sheet {
  const { grid } = table;
  const layout = layoutOf(table);
  const { series, leftOut } = chooseCurve(grid.name, layout.series, options.select);
  const tenorUnit = tenorUnitOf(grid.name, series, layout.tenorHeading, options, pinned);
  const years = YEARS_IN[tenorUnit ?? "years"];
  const kind = series[0]!.contract ? "contracts" : "parameter" in series[0]!.label ? "parameters" : "days";

  const titles = [...new Set(series.slice(0, 40).map(({ title }) => title))].join(" ");
  const chosen = new Set(series.map(({ column }) => column));
  // The headings of the columns that were left out must not speak for the curve.
  const own = table.headings.flatMap((row) =>
    row.filter(textOf).length > 2 ? row.filter((_, i) => chosen.has(i) || i === table.dateColumn) : row,
  );
  const described = series[0]!.rows[0]!.cells.filter(
    (cell, i) => chosen.has(i) || (typeof cell === "string" && !isNumeric(table, i)),
  );
  const text = [...own, ...described.slice(0, 60)].map(textOf).filter(Boolean).join(" ");
  const profile = tenorUnit === "business-days" ? BRAZIL : profileOf(titles, text, grid.sheet ?? "");

  const unused = table.columns.filter(
    (column) => !layout.usedColumns.includes(column) && table.rows.some(({ cells }) => textOf(cells[column])),
  );
  const skipped = [
    ...leftOut,
    ...unused.map(
      (column) =>
        textOf(table.headings.find((row) => row.filter(textOf).length > 1)?.[column]) ||
        headingOf(table, column) ||
        `column ${column + 1}`,
    ),
  ];
  const more = skipped.length > MOST_NAMED ? ` and ${skipped.length - MOST_NAMED} more` : "";
  const notes = [
    ...table.notes,
    ...(grid.sheet ? [`Read the sheet "${grid.sheet}".`] : []),
    ...(tenorUnit ? [`Tenors without a unit are read as ${tenorUnit.replace("-", " ")}.`] : []),
    ...(skipped.length > 0
      ? [`Left out, as no rates at a tenor: ${skipped.slice(0, MOST_NAMED).map(shown).join(", ")}${more}.`]
      : []),
  ];
  return {
    name: grid.name,
    profile,
    text,
    dateOrder: table.order,
    tenorUnit,
    notes,
    days: kind === "days" ? daysOf(table, series, years) : [],
    contracts: kind === "contracts" ? contractsOf(table, series, years) : new Map(),
    parameters: kind === "parameters" ? parametersOf(table, series) : new Map(),
  };
}

/** Tries the grid as it is and turned over, the likelier way first. */
export function sheetsOf(grid: Grid, options: ReadOptions, pinned: Reading | undefined): Sheet[] {
  const top = grid.rows.slice(0, HEADER_DEPTH);
  const isDate = (cell: Grid["rows"][number][number]) => writtenDate(cell) !== undefined;
  const hasDatesAcross = top.some(
    (row) =>
      row.length > 2 &&
      row.slice(-20).filter(isDate).length >= Math.max(2, 0.7 * Math.min(20, row.length - 2)) &&
      !isDate(row[0]),
  );
  const usual = pinned?.dateOrder ?? profileOf(top.slice(0, 3).flat().slice(0, 100).join(" "))?.dateOrder;
  const hints = { stated: options.dateFormat === undefined ? undefined : orderIn(options.dateFormat), usual };
  const read = (turn: boolean) =>
    datedTables(turn ? transposed(grid) : grid, hints).map((table) => sheetOf(table, options, pinned));
  try {
    return read(hasDatesAcross);
  } catch (error) {
    if (!(error instanceof InputError) || (!hasDatesAcross && grid.rows.length > 3000)) throw error;
    try {
      return read(!hasDatesAcross);
    } catch {
      throw error;
    }
  }
}
