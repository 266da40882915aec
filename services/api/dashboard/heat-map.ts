import type uPlot from "uplot";
import { colour, type Values } from "./charts.ts";

/** In pixels. Every other stripe reaches to the next. */
const LAST_STRIPE_WIDTH = 2;

/** The days that fall on one pixel: from `first` up to, but without, `end`. */
interface Stripe {
  readonly left: number;
  readonly first: number;
  end: number;
}

function stripesOf(plot: uPlot): Stripe[] {
  const stripes: Stripe[] = [];
  for (const [t, time] of plot.data[0].entries()) {
    const left = Math.round(plot.valToPos(time, "x", true));
    const last = stripes.at(-1);
    if (last?.left === left) last.end = t + 1;
    else stripes.push({ left, first: t, end: t + 1 });
  }
  return stripes;
}

/** Zero if there is no value. */
function meanOf(values: Values): number {
  const known = values.filter((value) => value !== null);
  return known.reduce((sum, value) => sum + value / known.length, 0);
}

/** Paints each row's mean over a few pixels of dates: red above zero and blue below, in full at `limit`. */
export function paintHeatMap(plot: uPlot, rows: readonly Values[], limit: number): void {
  const { ctx: canvas, bbox: area } = plot;
  const above = colour("red");
  const below = colour("blue");
  const rowHeight = area.height / rows.length;
  const stripes = stripesOf(plot);

  canvas.save();
  for (const [k, { left, first, end }] of stripes.entries()) {
    const right = stripes[k + 1]?.left ?? left + LAST_STRIPE_WIDTH;
    for (const [i, row] of rows.entries()) {
      const mean = meanOf(row.slice(first, end));
      canvas.globalAlpha = Math.min(1, Math.abs(mean) / limit);
      canvas.fillStyle = mean > 0 ? above : below;
      canvas.fillRect(left, area.top + area.height - (i + 1) * rowHeight, right - left, rowHeight);
    }
  }
  canvas.restore();
}
