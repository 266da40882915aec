// A Parquet column's values as cells. Numbers and times are kept in eight bytes each, and written out on demand.
import type { ParquetParsers, SchemaElement } from "hyparquet";
import { DAY_MS } from "../../../rates/dates/dates.ts";
import type { Cell } from "../grid.ts";

export interface ParquetColumn {
  set(row: number, value: unknown): void;
  get(row: number): Cell;
}

/** Every date and time as milliseconds since 1970. */
export const PARSERS: Partial<ParquetParsers> = {
  timestampFromMilliseconds: (milliseconds) => Number(milliseconds),
  timestampFromMicroseconds: (microseconds) => Number(microseconds / 1000n),
  timestampFromNanoseconds: (nanoseconds) => Number(nanoseconds / 1_000_000n),
  dateFromDays: (days) => days * DAY_MS,
};

/** The end of the year 9999. */
const LATEST_MS = 253_402_300_799_999;
const FLOAT32_DIGITS = { least: 6, most: 9 };
/** Texts that repeat, such as tenors and dates, are kept once. */
const MOST_SHARED_TEXTS = 100_000;

/** The shortest decimal that is this single-precision number: 4.31, and not 4.309999942779541. */
function withoutNoise(value: number): number {
  for (let digits = FLOAT32_DIGITS.least; digits <= FLOAT32_DIGITS.most; digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return rounded;
  }
  return value;
}

function numberColumn(rowCount: number, cellOf: (value: number) => Cell = (value) => value): ParquetColumn {
  const values = new Float64Array(rowCount);
  return {
    set(row, value) {
      values[row] = Number(value ?? Number.NaN);
    },
    get(row) {
      const value = values[row] ?? Number.NaN;
      if (Number.isNaN(value)) return null;
      return Number.isFinite(value) ? cellOf(value) : String(value);
    },
  };
}

/** Dates alone if every stamp is at midnight. */
function timeColumn(rowCount: number, isUtc: boolean): ParquetColumn {
  let hasTimes = false;
  let last = { milliseconds: Number.NaN, text: "" };
  const stamps = numberColumn(rowCount, (milliseconds) => {
    if (Math.abs(milliseconds) > LATEST_MS) return String(milliseconds);
    if (milliseconds !== last.milliseconds) {
      const iso = new Date(milliseconds).toISOString();
      const text = hasTimes ? iso.slice(0, 19) + (isUtc ? "Z" : "") : iso.slice(0, 10);
      last = { milliseconds, text };
    }
    return last.text;
  });
  return {
    set(row, value) {
      hasTimes ||= Number(value ?? 0) % DAY_MS !== 0;
      stamps.set(row, value);
    },
    get: stamps.get,
  };
}

function textColumn(rowCount: number): ParquetColumn {
  const cells = new Array<string | null>(rowCount).fill(null);
  const shared = new Map<string, string>();
  return {
    set(row, value) {
      if (value === null || value === undefined) return;
      const text = typeof value === "object" ? "" : String(value);
      if (!shared.has(text) && shared.size < MOST_SHARED_TEXTS) shared.set(text, text);
      cells[row] = shared.get(text) ?? text;
    },
    get: (row) => cells[row],
  };
}

export function columnOf(element: SchemaElement, rowCount: number): ParquetColumn {
  const { type, converted_type: converted = "", logical_type: logical } = element;
  if (logical?.type === "TIMESTAMP") return timeColumn(rowCount, logical.isAdjustedToUTC);
  // The older kinds of timestamp are UTC by definition. INT96 does not say.
  if (converted.startsWith("TIMESTAMP")) return timeColumn(rowCount, true);
  if (converted === "DATE" || type === "INT96") return timeColumn(rowCount, false);
  if (type === "FLOAT") return numberColumn(rowCount, withoutNoise);

  const isText = type === "BOOLEAN" || type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY";
  const isNumber = !isText || converted === "DECIMAL" || logical?.type === "FLOAT16";
  return isNumber ? numberColumn(rowCount) : textColumn(rowCount);
}
