// The tables in a grid: with dates down a column or across a row, or with one date for all of it.

import type { Years } from "../../rates/curves/units.ts";
import { type IsoDate, yearsBetween } from "../../rates/dates/dates.ts";
import { firstOf, zip } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { statedDateOrder } from "../cells/date-column.ts";
import { parseLabel } from "../cells/labels.ts";
import { type DateHints, isCompactFormat } from "../cells/observation-dates.ts";
import { type Grid, sampleOf, textOf, transposed } from "../formats/grid.ts";
import { topRows } from "../formats/views.ts";
import { type Profile, recogniseProfile } from "../meaning/profiles.ts";
import type { Reading, ReadOptions } from "../options.ts";
import { type ColumnRoles, statedRoles } from "./column-roles.ts";
import { countObservedDates, hasNamedDateColumn } from "./date-columns.ts";
import { datedTables } from "./dated-table.ts";
import { TENOR_WORDS } from "./heading-words.ts";
import { withJoinedDates } from "./split-dates.ts";
import { HEADER_DEPTH, NoTableError, type Table } from "./table.ts";
import { titleDate } from "./title-date.ts";
import { undatedTables } from "./undated-table.ts";

/** How earlier files of the curve were read. It settles what this file leaves open. */
export type Precedent = Pick<Reading, "dateOrder" | "tenorUnit" | "timezone">;

const SAMPLED_ROWS = 30;
const SEARCHED_COLUMNS = 12;
const SHORTEST_SPAN_OF_MATURITIES: Years = 0.7;

/** The publisher, if the grid's first rows give one away. */
function publisherOf(grid: Grid): Profile | undefined {
  const cells = topRows(grid, HEADER_DEPTH).flatMap((row) => row.slice(0, 30));
  const profile = recogniseProfile(cells.join(" "));
  return profile?.dateOrder ? profile : undefined;
}

function oneDayTables(grid: Grid, roles: ColumnRoles, options: ReadOptions, hints: DateHints): Table[] {
  const trustsBareNumbers = options.tenorUnit !== undefined || publisherOf(grid) !== undefined;
  const found = undatedTables(grid, roles, trustsBareNumbers);
  return found.map((table, i) => {
    const stated = options.date && {
      date: options.date,
      order: undefined,
      note: `The date is ${options.date}, as asked.`,
    };
    const { date, order, note } = stated || titleDate(table, found.slice(0, i), hints);
    return {
      ...table,
      dateColumn: undefined,
      dateOf: () => date,
      dateOrder: order,
      timezone: undefined,
      notes: [note],
    };
  });
}

function noDatesError({ name }: Grid, roles: ColumnRoles): NoTableError {
  if (roles.date !== undefined) {
    return new NoTableError(
      `${name}: column #${roles.date + 1} has no date beside a number. If its dates are only digits, give their --date-format, such as DDMMYYYY.`,
    );
  }
  return new NoTableError(
    `${name}: no dates were found. Name their column, as in --columns "#1=date". If the table is of one day, give that, as in --date 2025-03-14 --columns "#1=tenor,#2=rate".`,
  );
}

/** `--date` must not overrule the dates that a history has. */
function checkHasOnlyDate(tables: readonly Table[], date: IsoDate): void {
  for (const { grid, rows, dateOf } of tables) {
    const other = rows.find((row) => dateOf(row) !== date);
    if (other === undefined) continue;
    throw new InputError(
      `${grid.name}: --date is for a table without dates, and this one has ${dateOf(other)}. Choose days with --from and --to.`,
    );
  }
}

/** Whether each row's date lies as far after the first as its tenor does, so that the dates are maturities. */
function hasMaturitiesForDates({ grid, rows, columns, dateOf }: Table): boolean {
  const sample = sampleOf(rows, SAMPLED_ROWS);
  const years = sample.map((row) => yearsBetween(dateOf(firstOf(rows)), dateOf(row)));
  if (Math.max(...years.map(Math.abs)) < SHORTEST_SPAN_OF_MATURITIES) return false;
  return columns.slice(0, SEARCHED_COLUMNS).some((column) => {
    const labels = sample.map((row) => parseLabel(grid.cell(row, column)));
    const isHeaded = TENOR_WORDS.test(textOf(grid.cell(firstOf(rows) - 1, column)));
    const tenors = labels.map((label) => {
      if (label?.kind === "tenor") return label.tenor;
      return label?.kind === "bare" && isHeaded ? label.count : Number.NaN;
    });
    return zip(years, tenors).every(([elapsed, tenor]) => Math.abs(tenor - firstOf(tenors) - elapsed) < 0.3);
  });
}

/** Whether the first column counts calendar years, as a table of yearly rates does. */
function hasYearsForDates(grid: Grid): boolean {
  const firstCells = topRows(grid, HEADER_DEPTH).map(([cell]) => textOf(cell));
  const numbers = firstCells.filter((text) => /^[\d.,]+$/.test(text));
  return numbers.length > 2 && numbers.every((text) => /^(19|20)\d\d$/.test(text));
}

function tablesOf(grid: Grid, options: ReadOptions, hints: DateHints): Table[] {
  const roles = statedRoles(grid, options.columns);
  const oneDay = () => (roles.date === undefined ? oneDayTables(grid, roles, options, hints) : []);
  const namesTermsOnly = (roles.tenor ?? roles.maturity) !== undefined && roles.date === undefined;
  const hasHistory = !namesTermsOnly && (roles.date !== undefined || countObservedDates(grid, hints) > 1);
  if (options.date && !hasHistory) {
    const tables = oneDay();
    if (tables.length > 0) return tables;
  }

  const byDates = datedTables(grid, hints, roles);
  const found =
    byDates.length === 0 && hasYearsForDates(grid)
      ? datedTables(grid, hints, { ...roles, date: roles.date ?? 0 })
      : byDates;
  const dated = roles.date === undefined && found.some(hasMaturitiesForDates) ? [] : found;
  if (options.date) checkHasOnlyDate(dated, options.date);
  const tables = dated.length > 0 ? dated : oneDay();
  if (tables.length === 0) throw noDatesError(grid, roles);
  return tables;
}

/**
 * Ways to find the grid's tables, the likeliest first: the one with more dates of observation. Each gives at least one
 * table, or throws.
 */
export function tableFinders(original: Grid, options: ReadOptions, precedent: Precedent): (() => Table[])[] {
  const hints = {
    stated: statedDateOrder(options.dateFormat),
    isCompact: isCompactFormat(options.dateFormat),
    usual: precedent.dateOrder,
    publishers: publisherOf(original)?.dateOrder,
    timezone: options.timezone ?? precedent.timezone,
  };
  const grid = withJoinedDates(original);
  const turned = transposed(original);
  const down = () => tablesOf(grid, options, hints);
  const across = () => tablesOf(turned, options, hints);

  const datesAcross = countObservedDates(turned, hints);
  if (datesAcross < 2) return [down];
  const runsAcross = datesAcross > countObservedDates(grid, hints) && !hasNamedDateColumn(grid, hints);
  return runsAcross ? [across, down] : [down, across];
}
