// Line charts, drawn by uPlot. A chart needs its width, so it is drawn only once its element is on the page.
import uPlot from "uplot";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { dateOf } from "../../../shared/rates/dates/dates.ts";
import { box } from "./dom.ts";
import { fixed, MISSING } from "./format.ts";

/** The colours that style.css defines. */
export type Tone = "blue" | "orange" | "green" | "red" | "grey" | "text" | "quiet" | "line";
export type Values = readonly (number | null)[];

export interface Line {
  readonly label: string;
  readonly values: Values;
  readonly tone: Tone;
  readonly style?: "dashed" | "dots" | "hidden";
}

export interface Band {
  readonly lower: Values;
  readonly upper: Values;
  readonly tone: Tone;
}

export interface Chart {
  /** Dates, tenors on a square-root scale, or a count of observations. */
  readonly x: { readonly kind: "date" | "tenor" | "count"; readonly values: readonly number[] };
  readonly unit: string;
  readonly lines: readonly Line[];
  readonly bands?: readonly Band[];
  readonly height?: number;
  /** Of the values in the legend. */
  readonly digits?: number;
  readonly logarithmic?: boolean;
  /** Dragging over dates asks for them. */
  readonly onZoom?: (from: string, to: string) => void;
  /** Paints on the canvas after the lines. */
  readonly draw?: (plot: uPlot) => void;
  /** Names from the bottom up, in place of a scale of values. */
  readonly rows?: readonly string[];
}

const DEFAULT_HEIGHT = 240;
const DEFAULT_DIGITS = 3;
/** A line of more points than this is drawn thinner. */
const MANY_POINTS = 1500;
/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 4;
/** The alpha digits of a hex colour: 18%. */
const BAND_OPACITY = "2e";
const TENOR_TICKS = [0.25, 1, 2, 5, 10, 20, 30, 50, 100];

export const colour = (tone: Tone) => getComputedStyle(document.documentElement).getPropertyValue(`--${tone}`).trim();

// uPlot counts time in seconds since 1970.
const secondsOf = (date: string) => Date.parse(date) / 1000;
const instantAt = (seconds: number) => new Date(seconds * 1000);
const dateAt = (seconds: number) => dateOf(instantAt(seconds));
export const overDates = (dates: readonly string[]): Chart["x"] => ({ kind: "date", values: dates.map(secondsOf) });

/** Rounded, since the square of a square root is not exact. */
const tenorAt = (root: number) => Math.round(root * root * 1e6) / 1e6;

/** For each kind of x: its name and value in the legend, and its axis. */
const X_KINDS: Record<Chart["x"]["kind"], { name: string; describe(x: number): string; axis: uPlot.Axis }> = {
  date: { name: "date", describe: dateAt, axis: { size: 42 } },
  count: {
    name: "ahead",
    describe: String,
    axis: { size: 28, label: "observations ahead", incrs: [1, 2, 5, 10, 20, 50] },
  },
  tenor: {
    name: "tenor",
    describe: (root) => tenorLabel(tenorAt(root)),
    axis: {
      size: 28,
      label: "tenor",
      splits: () => TENOR_TICKS.map(Math.sqrt),
      values: () => TENOR_TICKS.map(tenorLabel),
    },
  },
};

function tickLabel(tick: number | null): string | null {
  // Six digits drop the noise of sums such as 0.1 + 0.2.
  return tick === null ? null : String(Number(tick.toPrecision(6)));
}

function yTicks({ rows }: Chart): uPlot.Axis {
  if (!rows) return { values: (_, ticks) => ticks.map(tickLabel) };
  return { splits: () => rows.map((_, i) => i + 0.5), values: () => [...rows], grid: { show: false } };
}

function axesOf(chart: Chart): uPlot.Axis[] {
  const look = {
    stroke: colour("quiet"),
    grid: { stroke: colour("line"), width: 1 },
    ticks: { show: false },
    labelSize: 20,
    labelFont: "12px system-ui",
  };
  return [
    { ...look, ...X_KINDS[chart.x.kind].axis },
    { ...look, label: chart.unit, size: 56, ...yTicks(chart) },
  ];
}

function yScale({ rows, logarithmic }: Chart): uPlot.Scale {
  if (rows) return { range: [0, rows.length] };
  // uPlot's codes for a logarithmic and a linear scale.
  return { distr: logarithmic ? 3 : 1 };
}

function lineSeries({ label, tone, style }: Line, { x, digits = DEFAULT_DIGITS }: Chart): uPlot.Series {
  const width = x.values.length > MANY_POINTS ? 1 : 1.75;
  const series: uPlot.Series = {
    label,
    show: style !== "hidden",
    stroke: colour(tone),
    width: style === "dots" ? 0 : width,
    spanGaps: x.kind === "tenor",
    value: (_, value) => fixed(value, digits),
    points: { show: style === "dots" || x.values.length === 1, size: 7, fill: colour(tone) },
  };
  return style === "dashed" ? { ...series, dash: [5, 4] } : series;
}

/** The x values, then each line, then the upper and the lower edge of each band. */
function dataOf({ x, lines, bands = [] }: Chart): uPlot.AlignedData {
  const positions = x.kind === "tenor" ? x.values.map(Math.sqrt) : x.values;
  const edges = bands.flatMap(({ upper, lower }) => [upper, lower]);
  return [positions, ...lines.map(({ values }) => values), ...edges] as uPlot.AlignedData;
}

/** In the order of the data. */
function seriesOf(chart: Chart): uPlot.Series[] {
  const { x, lines, bands = [] } = chart;
  const { name, describe } = X_KINDS[x.kind];
  const edge = () => ({ class: "unlisted", width: 0, spanGaps: true, points: { show: false } });
  return [
    { label: name, value: (_, value) => (value === null ? MISSING : describe(value)) },
    ...lines.map((line) => lineSeries(line, chart)),
    ...bands.flatMap(() => [edge(), edge()]),
  ];
}

function bandsOf({ lines, bands = [] }: Chart): uPlot.Band[] {
  return bands.map(({ tone }, k) => {
    const upper = 1 + lines.length + 2 * k;
    return { series: [upper, upper + 1], fill: colour(tone) + BAND_OPACITY };
  });
}

function zoomToSelection({ select, posToVal }: uPlot, { onZoom }: Chart): void {
  if (!onZoom || select.width <= LEAST_DRAG) return;
  const from = dateAt(posToVal(select.left, "x"));
  const to = dateAt(posToVal(select.left + select.width, "x"));
  onZoom(from, to);
}

function optionsOf(chart: Chart): Omit<uPlot.Options, "width"> {
  return {
    height: chart.height ?? DEFAULT_HEIGHT,
    tzDate: (seconds) => uPlot.tzDate(instantAt(seconds), "Etc/UTC"),
    scales: { x: { time: chart.x.kind === "date" }, y: yScale(chart) },
    axes: axesOf(chart),
    series: seriesOf(chart),
    bands: bandsOf(chart),
    legend: { show: !chart.rows },
    cursor: { drag: { x: Boolean(chart.onZoom), setScale: false }, y: false, points: { show: false } },
    hooks: { setSelect: [(plot) => zoomToSelection(plot, chart)], draw: [(plot) => chart.draw?.(plot)] },
  };
}

interface Mount {
  readonly options: Omit<uPlot.Options, "width">;
  readonly data: uPlot.AlignedData;
  /** Absent until the chart is first drawn. */
  plot?: uPlot;
}

const mounts = new Map<HTMLElement, Mount>();

function drawToWidth(element: HTMLElement, mount: Mount): void {
  const { options, data, plot } = mount;
  const width = element.clientWidth;
  if (width === 0 || plot?.width === width) return;
  if (plot) plot.setSize({ width, height: options.height });
  else mount.plot = new uPlot({ ...options, width }, data, element);
}

window.addEventListener("resize", () => {
  for (const [element, mount] of mounts) drawToWidth(element, mount);
});

/** Draws the charts that have joined the page, and frees those that have left it. */
export function drawCharts(): void {
  for (const [element, mount] of mounts) {
    if (element.isConnected) {
      drawToWidth(element, mount);
    } else {
      mounts.delete(element);
      mount.plot?.destroy();
    }
  }
}

/** The chart's element, which stays empty until `drawCharts` finds it on the page. */
export function chart(definition: Chart): HTMLElement {
  const labels = definition.lines.map(({ label }) => label);
  const element = box("chart");
  element.role = "img";
  element.ariaLabel = `${labels.join(", ")}, in ${definition.unit}`;
  mounts.set(element, { options: optionsOf(definition), data: dataOf(definition) });
  return element;
}
