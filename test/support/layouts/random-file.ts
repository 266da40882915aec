// A random curve, written in a random layout among decoys.

import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { titleRows } from "./decoys.ts";
import { seededDraws } from "./draws.ts";
import { type History, randomHistory, type Size } from "./history.ts";
import { long, longWithTwoCurves, oneDay, transposed } from "./long-shapes.ts";
import * as shapes from "./wide-shapes.ts";
import { type Sheet, Writer } from "./writer.ts";

export interface RandomFile {
  readonly name: string;
  readonly text: string;
  readonly history: History;
  /** How many of its numbers are neither the curve's rates, nor its dates or tenors. */
  readonly decoyCount: number;
  /** How many of its dates are only digits. One that is not used may be listed as a number. */
  readonly digitDateCount: number;
  /** Whether a careful person could tell from the file alone what it holds, or that they must ask. */
  readonly isFair: boolean;
  /** All that a user could truthfully say of it. */
  readonly options: ReadOptions;
}

interface Shape {
  readonly write: (writer: Writer) => Sheet;
  readonly size?: Partial<Size>;
}

const SHAPES = {
  wide: { write: shapes.wide },
  "two markets": { write: shapes.twoMarkets },
  "grouped headings": { write: shapes.groupedHeadings },
  "codes with a legend": { write: shapes.codesWithLegend },
  stacked: { write: shapes.stacked, size: { days: [2, 40] } },
  "side by side": { write: shapes.sideBySide },
  "one tenor": { write: shapes.oneTenor, size: { tenors: [1, 1] } },
  vintages: { write: shapes.vintages },
  long: { write: long },
  "long with two curves": { write: longWithTwoCurves },
  transposed: { write: transposed },
  "one day": { write: oneDay, size: { days: [1, 1], tenors: [2, 12] } },
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;
export const SHAPE_NAMES = Object.keys(SHAPES) as ShapeName[];

/** With no word on the unit, 24.6 basis points pass for 24.6%, and 41% written as 0.41245 for 0.41%. */
function hasHiddenUnit({ unit, history }: Writer, text: string): boolean {
  if (unit === "percent" || /basis points|as decimals/.test(text)) return false;
  const rates = history.dates.flatMap((date) => history.months.map((months) => history.rate(date, months) ?? 0));
  const largest = Math.max(...rates.map(Math.abs));
  return unit === "bp" ? largest < 1 : largest >= 30;
}

/** Anybody takes one date under the US Treasury's own headings to have its month first. */
function hasHiddenDateOrder({ dateForm, history }: Writer, text: string): boolean {
  return history.dates.length === 1 && dateForm.options.dateFormat === "dmy" && /BC_|\d[ .]Mo\b/.test(text);
}

/** Anybody takes the tenors 1, 2 and 3 for years. */
function hasHiddenMonths({ spelling, history }: Writer, text: string): boolean {
  return spelling.unit === "months" && history.months.every((months) => months <= 3) && !text.includes("(months)");
}

export function randomFile(shapeName: ShapeName, seed: number): RandomFile {
  const shape: Shape = SHAPES[shapeName];
  const draws = seededDraws(seed * 100 + SHAPE_NAMES.indexOf(shapeName));
  const history = randomHistory(draws, { days: [1, 40], tenors: [1, 12], ...shape.size });
  const writer = new Writer(draws, history);
  const { rows, name = "rates.csv", options } = shape.write(writer);
  const text = writer.text([...titleRows(writer), ...rows]);
  const tenorUnit = writer.spelling.unit ? { tenorUnit: writer.spelling.unit } : {};
  return {
    name,
    text,
    history,
    decoyCount: writer.decoyCount,
    digitDateCount: writer.digitDateCount,
    isFair: ![hasHiddenUnit, hasHiddenDateOrder, hasHiddenMonths].some((hides) => hides(writer, text)),
    options: { ...options, ...writer.dateForm.options, ...tenorUnit, unit: writer.unit },
  };
}
