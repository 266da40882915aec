import type uPlot from "uplot";
import { mean, quantile } from "../../../../shared/math/statistics.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { zip } from "../../../../shared/util/collections.ts";
import { chart } from "./chart.ts";
import { type Chart, colour, type Line, type Values } from "./definition.ts";

/** In pixels. Every other stripe reaches to the next. */
const LAST_STRIPE_WIDTH = 3;
const ROW_HEIGHT = 17;
const AXIS_HEIGHT = 52;
/** The colours are full at this quantile of the values' sizes, of which so many are looked at. */
const FULL_COLOUR_QUANTILE = 0.99;
const MOST_SAMPLED = 20_000;

/** The days that fall on one pixel: from `first` up to, but without, `end`. */
interface Stripe {
  readonly left: number;
  readonly first: number;
  end: number;
}

/** Each time as the mean of five, which spreads a week's days evenly. Friday would else be three days wide. */
function evenedOut(times: readonly number[]): number[] {
  return times.map((_, t) => {
    const reach = Math.min(2, t, times.length - 1 - t);
    return mean(times.slice(t - reach, t + reach + 1));
  });
}

function stripesOf(plot: uPlot): Stripe[] {
  const stripes: Stripe[] = [];
  for (const [t, time] of evenedOut([...plot.data[0]]).entries()) {
    const left = Math.round(plot.valToPos(time, "x", true));
    const last = stripes.at(-1);
    if (last?.left === left) last.end = t + 1;
    else stripes.push({ left, first: t, end: t + 1 });
  }
  return stripes;
}

/** With its sign. A mean would let a shock vanish among the days that share its pixel. */
function largestOf(values: Values): number {
  let largest = 0;
  for (const value of values) {
    if (value !== null && Math.abs(value) > Math.abs(largest)) largest = value;
  }
  return largest;
}

function paint(plot: uPlot, rows: readonly Values[], limit: number): void {
  const { ctx: canvas, bbox: area } = plot;
  const above = colour("orange");
  const below = colour("blue");
  const rowHeight = area.height / rows.length;
  const stripes = stripesOf(plot);

  canvas.save();
  for (const [k, { left, first, end }] of stripes.entries()) {
    const right = stripes[k + 1]?.left ?? Math.max(left + LAST_STRIPE_WIDTH, area.left + area.width);
    for (const [i, row] of rows.entries()) {
      const value = largestOf(row.slice(first, end));
      canvas.globalAlpha = Math.min(1, Math.abs(value) / limit);
      canvas.fillStyle = value > 0 ? above : below;
      canvas.fillRect(left, area.top + area.height - (i + 1) * rowHeight, right - left, rowHeight);
    }
  }
  canvas.restore();
}

/** In whole bp, and at least 1. */
function fullColourAt(rows: readonly Values[]): number {
  const known = rows.flat().filter((value) => value !== null);
  const stride = Math.ceil(known.length / MOST_SAMPLED);
  const sizes = known.filter((_, i) => i % stride === 0).map(Math.abs);
  return Math.max(1, Math.round(quantile(sizes, FULL_COLOUR_QUANTILE)) || 1);
}

/** Values in bp by tenor and date: orange above zero and blue below, in full colour at `limit`. */
export function heatMap(axis: Pick<Chart, "x" | "onZoom">, tenors: readonly number[], rows: readonly Values[]) {
  const limit = fullColourAt(rows);
  const lines = zip(tenors, rows).map(
    ([tenor, values]): Line => ({ label: tenorLabel(tenor), tone: "grey", style: "readout", values }),
  );
  const exhibit = chart({
    ...axis,
    unit: "bp",
    digits: 1,
    height: AXIS_HEIGHT + ROW_HEIGHT * tenors.length,
    lines,
    rows: tenors.map(tenorLabel),
    draw: (plot) => paint(plot, rows, limit),
  });
  return { exhibit, limit };
}
