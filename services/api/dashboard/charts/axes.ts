// A chart's scales and axes, as uPlot takes them.
import uPlot from "uplot";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { dateOf } from "../../../../shared/rates/dates/dates.ts";
import { compact } from "../format.ts";
import { type Chart, colour, type XAxis } from "./definition.ts";

const TENOR_TICKS = [1 / 12, 0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200];
/** In pixels, between the labels of tenors. */
const LEAST_LABEL_DISTANCE = 30;
const DAY_SECONDS = 86_400;
/** uPlot's steps of time, from a day up. Its own go down to milliseconds. */
const DATE_STEPS = [1, 2, 7, 30, 60, 90, 180, 365, 730, 1825, 3650, 9125].map((days) => days * DAY_SECONDS);
const DATE_LABELS = [
  [365 * DAY_SECONDS, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * DAY_SECONDS, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [0, "{D} {MMM}", "\n{YYYY}", null, null, null, null, null, 1],
];

// uPlot counts time in seconds since 1970.
export const instantAt = (seconds: number) => new Date(seconds * 1000);
export const dateAt = (seconds: number) => dateOf(instantAt(seconds));

export function positionsOf(x: XAxis): number[] {
  switch (x.kind) {
    case "date":
      return x.values.map((date) => Date.parse(date) / 1000);
    case "tenor":
      return x.values.map(Math.sqrt);
    case "count":
      return [...x.values];
    case "name":
      return x.values.map((_, i) => i);
  }
}

/** As the legend gives the value at an index. */
export function xLabel(x: XAxis, index: number): string {
  const value = x.values[index] ?? "";
  if (typeof value === "string") return value;
  return x.kind === "tenor" ? tenorLabel(value) : `${value} days ahead`;
}

/** From the right, each position that leaves room for its label. */
function spacedOut(plot: uPlot, positions: readonly number[]): number[] {
  const { min = 0, max = 0 } = plot.scales.x ?? {};
  const kept: number[] = [];
  for (const position of positions.toReversed()) {
    if (position < min || position > max + 1e-9) continue;
    const next = kept[0];
    const room = next === undefined ? Infinity : plot.valToPos(next, "x") - plot.valToPos(position, "x");
    if (room >= LEAST_LABEL_DISTANCE) kept.unshift(position);
  }
  return kept;
}

function xTicks(x: XAxis): uPlot.Axis {
  switch (x.kind) {
    case "date":
      return { size: 40, space: 60, incrs: DATE_STEPS, values: DATE_LABELS as uPlot.Axis.TimeValuesConfig };
    case "count":
      return { size: 28, label: "business days ahead", incrs: [1, 2, 5, 10, 20, 50] };
    case "tenor":
      return {
        size: 28,
        splits: (plot) => spacedOut(plot, TENOR_TICKS.map(Math.sqrt)),
        // Rounded, since the square of a square root is not exact.
        values: (_, roots) => roots.map((root) => tenorLabel(Math.round(12 * root * root) / 12)),
      };
    case "name":
      return {
        size: 28,
        grid: { show: false },
        splits: (plot) => spacedOut(plot, positionsOf(x)),
        values: (_, indices) => indices.map((index) => x.values[index] ?? ""),
      };
  }
}

function tickLabel(tick: number | null): string | null {
  if (tick === null) return null;
  // Six digits drop the noise of sums such as 0.1 + 0.2.
  return Math.abs(tick) >= 1000 ? compact(tick) : String(Number(tick.toPrecision(6)));
}

function yTicks({ rows }: Chart): uPlot.Axis {
  if (!rows) return { space: 22, values: (_, ticks) => ticks.map(tickLabel) };
  return { splits: () => rows.map((_, i) => i + 0.5), values: () => [...rows], grid: { show: false } };
}

export function axesOf(chart: Chart): uPlot.Axis[] {
  const font = `12px ${getComputedStyle(document.body).fontFamily}`;
  const look = {
    stroke: colour("quiet"),
    grid: { stroke: colour("line"), width: 1 },
    ticks: { show: false },
    labelSize: 16,
    labelFont: font,
    font,
  };
  return [
    { ...look, ...xTicks(chart.x) },
    { ...look, label: chart.rows ? "tenor" : chart.unit, size: 50, ...yTicks(chart) },
  ];
}

function yScale({ rows, logarithmic, lines }: Chart): uPlot.Scale {
  if (rows) return { range: [0, rows.length] };
  // uPlot's code for a logarithmic scale.
  if (logarithmic) return { distr: 3 };
  if (!lines.some(({ style }) => style === "bars")) return {};
  return { range: (_, min, max) => uPlot.rangeNum(Math.min(0, min), Math.max(0, max), 0.1, true) };
}

function xScale({ kind, values }: XAxis): uPlot.Scale {
  if (kind === "name") return { time: false, range: [-0.5, values.length - 0.5] };
  if (kind !== "date") return { time: false };
  // Half a day more on each side keeps the first and the last bar whole, and gives a single day a width.
  return { time: true, range: (_, min, max) => [min - DAY_SECONDS / 2, max + DAY_SECONDS / 2] };
}

export const scalesOf = (chart: Chart): uPlot.Scales => ({ x: xScale(chart.x), y: yScale(chart) });
