// A table of one tenor, which stands in its title, or in the name of its sheet or file.

import { tenorLabel } from "../../rates/curves/tenor.ts";
import { firstOf, lastOf } from "../../util/collections.ts";
import { type Label, mentionsTenor, parseLabel, pointOf } from "../cells/labels.ts";
import { parseNumber } from "../cells/numbers.ts";
import { sampleOf, textOf } from "../formats/grid.ts";
import {
  describingRows,
  distinctCells,
  headingOf,
  isNumericColumn,
  isRowCounter,
  type Table,
} from "../tables/table.ts";
import { fileStemOf } from "../tables/title-date.ts";
import type { Layout, Series } from "./series.ts";
import { layoutOfColumns } from "./wide.ts";

interface NamedTenor {
  readonly place: string;
  readonly text: string;
  readonly label: Label & { kind: "tenor" };
}

const SAMPLED_DAYS = 50;
const FEWEST_DAYS = 5;

/** A vendor puts a series' ticker above its dates. */
function titleTexts(table: Table): string[] {
  const own = new Set([table.dateColumn, ...table.columns]);
  const cells = describingRows(table).flatMap((row) => row.cells.filter((_, column) => own.has(column)));
  return cells.map(textOf).filter(Boolean);
}

/** The first of these places that speaks of tenors decides, and it must name just one. */
function findNamedTenor(table: Table, usesNames: boolean): NamedTenor | undefined {
  const { grid } = table;
  const titles = { place: "the table's title", texts: titleTexts(table) };
  const names = [
    { place: "the sheet's name", texts: [grid.sheet ?? ""] },
    { place: "the file's name", texts: [fileStemOf(grid)] },
  ];
  for (const { place, texts } of usesNames ? [titles, ...names] : [titles]) {
    const mentions = texts.filter(mentionsTenor);
    if (mentions.length === 0) continue;
    const labels = mentions.map(parseLabel);
    const [label] = labels;
    const areAlike = label?.kind === "tenor" && labels.every((other) => other && pointOf(other) === pointOf(label));
    return areAlike ? { place, text: firstOf(mentions), label } : undefined;
  }
  return undefined;
}

/** A number that stands still from day to day beside one that moves, such as a count of rows, is no rate. */
export function columnsOfValues(table: Table): readonly number[] {
  if (table.roles.rates.length > 0) return table.roles.rates;
  const numeric = table.columns.filter((column) => isNumericColumn(table, column) && !isRowCounter(table, column));
  const isConstantCount = (column: number) => {
    const [first, second] = distinctCells(table, column, 2);
    return second === undefined && Number.isInteger(parseNumber(first));
  };
  const moving = numeric.filter((column) => !isConstantCount(column));
  return moving.length > 0 ? moving : numeric;
}

/** Whether four columns are a day's first, highest, lowest and last value, in whatever language they are headed. */
function areOpenHighLowClose(table: Table, columns: readonly number[]): boolean {
  const valuesIn = (row: number) => columns.map((column) => parseNumber(table.grid.cell(row, column)) ?? Number.NaN);
  const days = sampleOf(table.rows, SAMPLED_DAYS).map(valuesIn);
  const isBar = (values: number[]) => values[1] === Math.max(...values) && values[2] === Math.min(...values);
  // Four markets may keep one order too, but they do not close at each other's rates.
  const touches = ([open, high, low, close]: number[]) =>
    [open, close].some((value) => value === high || value === low);
  return columns.length === 4 && days.length >= FEWEST_DAYS && days.every(isBar) && days.some(touches);
}

/** `usesNames` lets the name of the sheet or the file give the tenor. */
export function singleTenorLayout(table: Table, usesNames: boolean): Layout | undefined {
  const named = findNamedTenor(table, usesNames);
  const numeric = columnsOfValues(table);
  if (!named || numeric.length === 0) return undefined;

  const { place, text, label } = named;
  const isBar = areOpenHighLowClose(table, numeric);
  const columns = numeric.map((column) => {
    const heading = headingOf(table, column);
    const passedOver = isBar && column !== lastOf(numeric) ? "the closing rate is read" : undefined;
    return {
      passedOver,
      column,
      label,
      title: heading || text,
      curve: [label.rest, heading].filter(Boolean).join(" "),
    };
  });
  const layout = layoutOfColumns(table, columns, "");
  const values = hasYieldColumn(table) ? layout.series : layout.series.map(withPriceAsLastValue);
  const series = values.map((one) => ({ ...one, description: `${one.description} ${text}` }));
  const note = `The tenor, ${tenorLabel(label.tenor)}, is taken from ${place}. If it is another, give --columns.`;
  return { ...layout, series, notes: [note] };
}

/** Vendors head a yield's last value "Price", as they do a share's. */
function withPriceAsLastValue(series: Series): Series {
  if (!/^price$/i.test(series.title)) return series;
  return { ...series, title: "Last", curve: series.curve.replace(/price$/i, "Last"), description: "" };
}

const hasYieldColumn = (table: Table) =>
  table.columns.some((column) => /yield|ytm|rate/i.test(headingOf(table, column)));
