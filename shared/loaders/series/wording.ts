// What the words and signs around a curve's series say of its numbers.

import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import { parseNumber } from "../cells/numbers.ts";
import { cellError, countFilled, excerptOf, isFilled, sampleOf, textOf } from "../formats/grid.ts";
import { titlesOf } from "../layouts/descriptions.ts";
import { type Series, wordsOf } from "../layouts/series.ts";
import { isBankDiscount, notRatesIn } from "../meaning/kinds.ts";
import { BANK_DISCOUNT, type Profile, recogniseProfile } from "../meaning/profiles.ts";
import { HEADER_DEPTH, isNumericColumn } from "../tables/table.ts";

const SAMPLED_SERIES = 40;
const SAMPLED_ROWS = 60;
const LONGEST_TITLE = 120;

/** The text that describes the chosen series. The headings of other columns must not speak for them. */
export function describingText(series: readonly Series[]): string {
  const { table, rows } = firstOf(series);
  const chosenColumns = new Set(series.map(({ column }) => column));
  // Where the dates run across, each title stands above an empty column.
  const hasTitle = (column: number) =>
    column < (table.dateColumn ?? 0) &&
    !isFilled(table.grid.cell(firstOf(rows), column)) &&
    !isNumericColumn(table, column);
  const speaksOfSeries = (column: number) =>
    chosenColumns.has(column) || column === table.dateColumn || hasTitle(column);
  const headingCells = table.headings.slice(-HEADER_DEPTH).flatMap(({ cells }) => {
    const isTitle = countFilled(cells) <= 2 && cells !== table.headings.at(-1)?.cells;
    return isTitle ? cells : cells.filter((cell, column) => isFilled(cell) && speaksOfSeries(column));
  });

  const firstCells = table.grid
    .row(firstOf(rows))
    .slice(0, 60)
    .filter(
      (cell, column) => chosenColumns.has(column) || (typeof cell === "string" && !isNumericColumn(table, column)),
    );
  return [...headingCells, ...firstCells].filter(isFilled).map(textOf).join(" ");
}

/** The series' own titles count most, then the text around them, then the sheet's name. */
export function profileOf(series: readonly Series[], text: string): Profile | undefined {
  const { table } = firstOf(series);
  const titles = new Set(series.slice(0, SAMPLED_SERIES).map(({ title }) => title));
  const profile = recogniseProfile([...titles].join(" "), text, table.grid.sheet ?? "", firstOf(series).description);

  const areBills = series.every(({ label }) => label.kind === "tenor" && label.tenor <= 1);
  const titleSaysDiscount = areBills && titlesOf(table).some(isBankDiscount) && !/equivalent|investment/i.test(text);
  const areDiscounted = titleSaysDiscount || series.every((one) => isBankDiscount(wordsOf(one)));
  return areDiscounted ? { ...profile, ...BANK_DISCOUNT } : profile;
}

/** A note on bank discount rates that stand among yields, where they can only be taken as yields. */
export function notesOnMixedQuotes(series: readonly Series[]): string[] {
  const discounted = series.filter((one) => isBankDiscount(wordsOf(one)));
  if (discounted.length === 0 || discounted.length === series.length) return [];
  const title = excerptOf(firstOf(discounted).title);
  return [
    `${title} is a bank discount rate, and is taken like the other rates. At 5%, a 3-month bill yields 13 bp more.`,
  ];
}

/** Throws if a title says that the whole table holds something else than rates, and nothing says otherwise. */
export function checkTitles(series: readonly Series[]): void {
  const { table } = firstOf(series);
  const titles = titlesOf(table).filter((title) => title.length <= LONGEST_TITLE);
  const saysRates = /\b(spot|zero|par)\b/i;
  if (titles.some((title) => saysRates.test(title) && !notRatesIn(title))) return;
  if (series.some((one) => saysRates.test(wordsOf(one)))) return;

  for (const title of titles) {
    const what = notRatesIn(title);
    if (what !== "forward rates" && what !== "spreads" && what !== "inflation rates") continue;
    throw new InputError(
      `${table.grid.name}: the title ${excerptOf(title)} speaks of ${what}, which are no zero, par or swap rates. If the table holds one of those, say which with --quote.`,
    );
  }
}

/** Whether the rates are written with percent signs. Throws if some are, and the others look like fractions. */
export function havePercentSigns(series: readonly Series[]): boolean {
  const cells = sampleOf(series, SAMPLED_SERIES).flatMap(({ table: { grid }, rows, column }) =>
    sampleOf(rows, SAMPLED_ROWS).map((row) => ({ grid, row, column, cell: grid.cell(row, column) })),
  );
  const sizeOf = ({ cell }: (typeof cells)[number]) => Math.abs(parseNumber(cell) ?? 0);
  const numbers = cells.filter((one) => sizeOf(one) > 0);
  const signed = numbers.filter(({ cell }) => textOf(cell).includes("%"));
  const plain = numbers.filter(({ cell }) => !textOf(cell).includes("%"));
  const [example] = plain;
  if (example && 20 * Math.max(...plain.map(sizeOf)) < Math.max(0, ...signed.map(sizeOf))) {
    const fault = `${excerptOf(example.cell)} looks like a fraction, and other rates have percent signs. Write them all alike.`;
    throw cellError(example.grid, example.row, example.column, fault);
  }
  return signed.length > 0;
}
