// Charts as inline SVG.
import { html, type Markup } from "./page.ts";

interface Labels {
  readonly title: string;
  readonly xLabel: string;
  readonly yLabel: string;
}

export interface Chart extends Labels {
  readonly x: readonly number[];
  /** `y` follows `x`. A line passes over its missing values. */
  readonly lines: readonly { readonly name: string; readonly y: readonly (number | null)[] }[];
}

interface Axis {
  readonly ticks: readonly number[];
  /** A value's coordinate in the picture. */
  position(value: number): string;
}

const COLOURS = ["#888888", "#e69f00", "#009e73", "#2b83d6", "#d55e00", "#cc79a7", "#56b4e9", "#a39400"];
const JOINED_COLOUR = "#2b83d6";
const WIDTH = 900;
const HEIGHT = 320;
/** The edges of the plotting area. Coordinates count from the top left. */
const PLOT = { left: 64, right: WIDTH - 12, top: 12, bottom: HEIGHT - 42 };
const MOST_POINTS = 900;
const MOST_INTERVALS = 7;

const isPlottable = (value: number | null): value is number => Number.isFinite(value);
const colourOf = (line: number): string => COLOURS[line % COLOURS.length]!;

/** Empty where no line has a value. */
export function lineChart({ title, xLabel, yLabel, x, lines }: Chart): Markup {
  const values = lines.flatMap(({ y }) => y.filter(isPlottable));
  if (values.length === 0) return html``;
  const xAxis = axisOver(x, PLOT.left, PLOT.right);
  const yAxis = axisOver(values, PLOT.bottom, PLOT.top);

  const legend = lines.map(({ name }, k) => html`<span><b style="color:${colourOf(k)}">━</b> ${name}</span> `);
  const polylines = lines.map(({ y }, k) => {
    const points = pointsOf(x, y, xAxis, yAxis);
    return html`<polyline points="${points}" fill="none" stroke="${colourOf(k)}" stroke-width="1.5"/>`;
  });
  return frame({ title, xLabel, yLabel }, { xAxis, yAxis }, legend, polylines);
}

interface Point {
  readonly label: string;
  readonly x: number;
  readonly y: number;
}

interface PointChart extends Labels {
  /** A line runs through these. */
  readonly joined: readonly Point[];
  readonly joinedName: string;
  readonly single: readonly Point[];
}

/** Labelled points on logarithmic axes, since they lie far apart. Empty where none is joined. */
export function pointChart(chart: PointChart): Markup {
  const { joinedName, ...labels } = chart;
  const isPositive = ({ x, y }: Point) => x > 0 && y > 0;
  const joined = chart.joined.filter(isPositive);
  const single = chart.single.filter(isPositive);
  if (joined.length === 0) return html``;
  const all = [...joined, ...single];
  const xAxis = logAxisOver(
    all.map(({ x }) => x),
    PLOT.left,
    PLOT.right,
  );
  const yAxis = logAxisOver(
    all.map(({ y }) => y),
    PLOT.bottom,
    PLOT.top,
  );
  // The line's labels stand below it and the others above, so that neighbours can both be read.
  const dot = ({ label, x, y }: Point, colour: string, isBelow: boolean) => {
    const left = xAxis.position(x);
    const top = yAxis.position(y);
    const text = isBelow
      ? html`<text x="${left}" y="${top}" dx="-6" dy="13" text-anchor="end">${label}</text>`
      : html`<text x="${left}" y="${top}" dx="7" dy="-6">${label}</text>`;
    return html`<circle cx="${left}" cy="${top}" r="4" fill="${colour}"/>${text}`;
  };
  const path = joined.map(({ x, y }) => `${xAxis.position(x)},${yAxis.position(y)}`).join(" ");
  return frame(
    labels,
    { xAxis, yAxis },
    [html`<span><b style="color:${JOINED_COLOUR}">━</b> ${joinedName}</span>`],
    [
      html`<polyline points="${path}" fill="none" stroke="${JOINED_COLOUR}" stroke-width="1.5"/>`,
      ...joined.map((point) => dot(point, JOINED_COLOUR, true)),
      ...single.map((point) => dot(point, colourOf(0), false)),
    ],
  );
}

function frame(
  { title, xLabel, yLabel }: Labels,
  { xAxis, yAxis }: Record<"xAxis" | "yAxis", Axis>,
  legend: Markup[],
  marks: Markup[],
): Markup {
  return html`<h2>${title}</h2>
<div class="key">${legend}</div>
<svg viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}">
${yAxis.ticks.map((tick) => gridLine(tick, yAxis.position(tick)))}
${xAxis.ticks.map((tick) => xTickLabel(tick, xAxis.position(tick)))}
<text x="${WIDTH / 2}" y="${HEIGHT - 4}" text-anchor="middle">${xLabel}</text>
<text transform="translate(14 ${HEIGHT / 2}) rotate(-90)" text-anchor="middle">${yLabel}</text>
${marks}
</svg>`;
}

function gridLine(tick: number, y: string): Markup {
  const line = html`<path d="M${PLOT.left} ${y}H${PLOT.right}" stroke="#8884"/>`;
  const label = html`<text x="${PLOT.left - 6}" y="${y}" dy="4" text-anchor="end">${tick}</text>`;
  return html`${line}${label}`;
}

function xTickLabel(tick: number, x: string): Markup {
  return html`<text x="${x}" y="${PLOT.bottom + 18}" text-anchor="middle">${tick}</text>`;
}

/** A long series is thinned to about a point a pixel. */
function pointsOf(x: readonly number[], y: readonly (number | null)[], xAxis: Axis, yAxis: Axis): string {
  const stride = Math.ceil(x.length / MOST_POINTS);
  const points: string[] = [];
  for (const [i, value] of y.entries()) {
    if (i % stride === 0 && isPlottable(value)) points.push(`${xAxis.position(x[i]!)},${yAxis.position(value)}`);
  }
  return points.join(" ");
}

/** The least value lies at the coordinate `from`, and the greatest at `to`. */
function axisOver(values: readonly number[], from: number, to: number): Axis {
  // There may be too many values to spread into one call.
  const least = values.reduce((a, b) => Math.min(a, b));
  const greatest = values.reduce((a, b) => Math.max(a, b));
  const span = greatest - least || 1;

  const step = tickStep(span);
  const firstMultiple = Math.ceil(least / step);
  const tidy = (tick: number) => Number(tick.toPrecision(10));
  const candidates = Array.from({ length: MOST_INTERVALS + 2 }, (_, k) => tidy((firstMultiple + k) * step));
  return {
    ticks: candidates.filter((tick) => tick <= greatest),
    position: (value) => (from + ((value - least) / span) * (to - from)).toFixed(1),
  };
}

/** It reaches so many times past the outer values, so that their labels fit. */
const LOG_MARGIN = 1.5;

function logAxisOver(values: readonly number[], from: number, to: number): Axis {
  const least = Math.log10(Math.min(...values) / LOG_MARGIN);
  const greatest = Math.log10(Math.max(...values) * LOG_MARGIN);
  const powers = Array.from({ length: Math.ceil(greatest) - Math.floor(least) }, (_, k) => Math.floor(least) + k);
  const multiples = greatest - least < 1 ? [1, 1.5, 2, 3, 4, 5, 7] : [1, 2, 5];
  const candidates = powers.flatMap((power) => multiples.map((multiple) => Number(`${multiple}e${power}`)));
  return {
    ticks: candidates.filter((tick) => Math.log10(tick) >= least && Math.log10(tick) <= greatest),
    position: (value) => (from + ((Math.log10(value) - least) / (greatest - least)) * (to - from)).toFixed(1),
  };
}

/** 1, 2 or 5 times a power of ten. */
function tickStep(span: number): number {
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const multiple = [1, 2, 5].find((candidate) => span / (power * candidate) <= MOST_INTERVALS) ?? 10;
  return power * multiple;
}
