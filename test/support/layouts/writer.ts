// Writes the cells of one file in one style, and counts the numbers that are not the curve's.

import type { Unit } from "../../../shared/loaders/choices.ts";
import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { type IsoDate, weekdayOf } from "../../../shared/rates/dates/dates.ts";
import { DATE_FORMS, type DateForm, TOKYO_MIDNIGHT } from "./date-forms.ts";
import type { Draws } from "./draws.ts";
import type { History } from "./history.ts";
import { SPELLINGS, type TenorSpelling } from "./tenor-spellings.ts";

export type Rows = string[][];

/** What a shape makes of a history. */
export interface Sheet {
  readonly rows: Rows;
  readonly name?: string;
  /** What a user would say of the shape. */
  readonly options: ReadOptions;
}

const PER_PERCENT = { percent: 1, decimal: 0.01, bp: 100 };
const DECIMALS = { percent: 3, decimal: 5, bp: 1 };

export class Writer {
  readonly draws: Draws;
  readonly history: History;
  readonly unit: Unit;
  /** The days in the file's order. */
  readonly dates: readonly IsoDate[];
  dateForm: DateForm;
  spelling: TenorSpelling;
  decoyCount = 0;
  digitDateCount = 0;
  private readonly separator: string;
  private readonly decimalMark: string;
  private readonly suffix: string;
  private readonly gap: string;

  constructor(draws: Draws, history: History) {
    this.draws = draws;
    this.history = history;
    this.unit = draws.oneOf(["percent", "percent", "percent", "percent", "percent", "decimal", "bp"] as const);
    this.dates = draws.chance(0.3) ? history.dates.toReversed() : history.dates;
    // Only a Monday, whose stamp falls on a Sunday, shows that the stamps are a day early.
    const hasMonday = history.dates.some((date) => weekdayOf(date) === "monday");
    this.dateForm = draws.oneOf(hasMonday ? [...DATE_FORMS, TOKYO_MIDNIGHT] : DATE_FORMS);
    this.spelling = draws.oneOf(SPELLINGS);
    this.separator = draws.oneOf([",", ",", ",", ";", "\t", "|"]);
    this.decimalMark = this.separator === ";" && draws.chance(0.7) ? "," : ".";
    this.suffix = this.unit === "percent" && draws.chance(0.1) ? "%" : "";
    this.gap = draws.oneOf(["", "", "NA", "N/A", ".", "-", "#N/A", "NaN", "ND"]);
  }

  date(date: IsoDate): string {
    const text = this.dateForm.write(date);
    if (/^\d+$/.test(text)) this.digitDateCount++;
    return text;
  }

  tenor(months: number): string {
    const text = this.spelling.write(months);
    return this.spelling.unit ? text.replace(".", this.decimalMark) : text;
  }

  /** One of the curve's rates. */
  rate(date: IsoDate, months: number): string {
    const rate = this.history.rate(date, months);
    return rate === undefined ? this.gap : this.inUnit(rate);
  }

  /** A rate that is not the curve's, about `offset` percentage points from its first. */
  decoyRate(offset: number): string {
    this.decoyCount++;
    const { dates, months } = this.history;
    const level = this.history.rate(dates[0] ?? "", months[0] ?? 0) ?? 0;
    return this.inUnit(level + offset + 0.05 * this.draws.normal());
  }

  decoy(value: number, decimals = 0): string {
    this.decoyCount++;
    return value.toFixed(decimals).replace(".", this.decimalMark);
  }

  /** As delimited text. A spreadsheet pads the rows to one width, and R quotes all text. */
  text(rows: Rows): string {
    const width = this.draws.chance(0.5) ? Math.max(...rows.map((row) => row.length)) : 0;
    const quotesText = this.draws.chance(0.15);
    const quoted = (cell: string) =>
      cell.includes(this.separator) || (quotesText && /[a-z]/i.test(cell)) ? `"${cell}"` : cell;
    const lines = rows.map((row) => {
      const padding = Array<string>(Math.max(0, width - row.length)).fill("");
      return [...row.map(quoted), ...padding].join(this.separator);
    });
    return `${lines.join(this.draws.oneOf(["\n", "\r\n"]))}\n`;
  }

  private inUnit(percent: number): string {
    const text = (percent * PER_PERCENT[this.unit]).toFixed(DECIMALS[this.unit]);
    return text.replace(".", this.decimalMark) + this.suffix;
  }
}
