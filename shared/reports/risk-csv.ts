// A book's risk as the rows of CSV files, with the header first.
import { tenorLabel } from "../rates/curves/tenor.ts";
import type { Years } from "../rates/curves/units.ts";
import type { BookRisk, PastDay } from "../rates/hedging/risk-today.ts";
import type { CsvCell } from "../util/csv.ts";

const POSITION_FIELDS = [
  "id",
  "type",
  "face",
  "coupon",
  "maturity",
  "settlement",
  "value",
  "cleanPrice",
  "accrued",
  "yield",
  "modifiedDuration",
  "spread",
  "dv01",
  "valueAtRisk",
  "expectedShortfall",
] as const;
const DAY_FIELDS = ["date", "value", "profit", "paid", "fromCurve", "valueAtRisk", "breached"] as const;

export function positionHeader(keyTenors: readonly Years[]): string[] {
  return ["date", ...POSITION_FIELDS, "reason", ...keyTenors.map((tenor) => `dv01 ${tenorLabel(tenor)}`)];
}

/** The rows that are left out come last, with the reason, so that no export hides them. */
export function positionTable({ date, keyRates, positions, leftOut }: BookRisk): CsvCell[][] {
  const valued = positions.map((position) => [
    date,
    ...POSITION_FIELDS.map((name) => position[name]),
    null,
    ...position.keyRateDv01,
  ]);
  const unvalued = leftOut.map(({ id, face, reason }) => {
    const known: Record<string, CsvCell> = { id, type: "left out", face };
    return [date, ...POSITION_FIELDS.map((name) => known[name]), reason, ...keyRates.map(() => null)];
  });
  return [positionHeader(keyRates.map(({ tenor }) => tenor)), ...valued, ...unvalued];
}

export function pastDayTable(days: readonly PastDay[]): CsvCell[][] {
  return [[...DAY_FIELDS], ...days.map((day) => DAY_FIELDS.map((name) => day[name]))];
}
