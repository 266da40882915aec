import uPlot from "uplot";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import { box, fixed } from "./dom.ts";

export type Tone = "blue" | "orange" | "green" | "red" | "grey" | "text" | "quiet" | "line";
type Values = readonly (number | null)[];

export interface Line {
  readonly label: string;
  readonly values: Values;
  readonly tone: Tone;
  readonly style?: "dashed" | "dots" | "hidden";
}

export interface Chart {
  /** Dates, tenors on a square-root scale, or a count of observations. */
  readonly x: { readonly kind: "date" | "tenor" | "count"; readonly values: readonly number[] };
  readonly unit: string;
  readonly lines: readonly Line[];
  readonly bands?: readonly { readonly lower: Values; readonly upper: Values; readonly tone: Tone }[];
  readonly height?: number;
  readonly digits?: number;
  readonly logarithmic?: boolean;
  /** Dragging over dates asks for them. */
  readonly onZoom?: (from: string, to: string) => void;
  readonly draw?: (plot: uPlot) => void;
  /** In place of a scale of values. */
  readonly rows?: readonly string[];
}

export const colour = (tone: Tone) => getComputedStyle(document.documentElement).getPropertyValue(`--${tone}`).trim();
export const seconds = (date: string) => Date.parse(date) / 1000;
export const overDates = (dates: readonly string[]): Chart["x"] => ({ kind: "date", values: dates.map(seconds) });
const dateAt = (time: number) => new Date(time * 1000).toISOString().slice(0, 10);

const TENOR_TICKS = [0.25, 1, 2, 5, 10, 20, 30, 50, 100];
const X_AXES = {
  date: { name: "date", show: dateAt, axis: {} },
  count: { name: "ahead", show: String, axis: { label: "observations ahead", incrs: [1, 2, 5, 10, 20, 50] } },
  tenor: {
    name: "tenor",
    show: (root: number) => tenorLabel(Math.round(root * root * 1e6) / 1e6),
    axis: { label: "tenor", splits: () => TENOR_TICKS.map(Math.sqrt), values: () => TENOR_TICKS.map(tenorLabel) },
  },
} as const;

const plots = new Map<HTMLElement, { plot?: uPlot; make(width: number): uPlot; height: number }>();

function fit(element: HTMLElement): void {
  const known = plots.get(element);
  const width = element.clientWidth;
  if (!known || width === 0 || known.plot?.width === width) return;
  known.plot?.setSize({ width, height: known.height });
  known.plot ??= known.make(width);
}
window.addEventListener("resize", () => [...plots.keys()].forEach(fit));

/** Draws the charts that have joined the page, and frees those that have left it. */
export function drawCharts(): void {
  for (const [element, { plot }] of plots) {
    if (element.isConnected) fit(element);
    else if (plots.delete(element)) plot?.destroy();
  }
}

export function chart({
  x,
  unit,
  lines,
  bands = [],
  height = 240,
  digits = 3,
  logarithmic,
  onZoom,
  draw,
  rows,
}: Chart): HTMLElement {
  const element = Object.assign(box("chart"), {
    role: "img",
    ariaLabel: `${lines.map(({ label }) => label).join(", ")}, in ${unit}`,
  });
  const common = {
    stroke: colour("quiet"),
    grid: { stroke: colour("line"), width: 1 },
    ticks: { show: false },
    labelSize: 20,
    labelFont: "12px system-ui",
  };
  const { name, show, axis } = X_AXES[x.kind];
  const categories = rows && {
    splits: () => rows.map((_, i) => i + 0.5),
    values: () => [...rows],
    grid: { show: false },
  };
  const series = lines.map(
    ({ label, tone, style }): uPlot.Series => ({
      label,
      show: style !== "hidden",
      stroke: colour(tone),
      width: style === "dots" ? 0 : x.values.length > 1500 ? 1 : 1.75,
      spanGaps: x.kind === "tenor",
      value: (_, value) => fixed(value, digits),
      points: { show: style === "dots" || x.values.length === 1, size: 7, fill: colour(tone) },
      ...(style === "dashed" && { dash: [5, 4] }),
    }),
  );
  const zoom = ({ select, posToVal }: uPlot) =>
    select.width > 4 && onZoom?.(dateAt(posToVal(select.left, "x")), dateAt(posToVal(select.left + select.width, "x")));
  const options: Omit<uPlot.Options, "width"> = {
    height,
    tzDate: (time) => uPlot.tzDate(new Date(time * 1000), "Etc/UTC"),
    scales: { x: { time: x.kind === "date" }, y: rows ? { range: [0, rows.length] } : { distr: logarithmic ? 3 : 1 } },
    axes: [
      { ...common, size: x.kind === "date" ? 42 : 28, ...(axis as uPlot.Axis) },
      {
        ...common,
        label: unit,
        size: 56,
        values: (_, ticks) =>
          ticks.map((tick: number | null) => (tick === null ? null : String(Number(tick.toPrecision(6))))),
        ...categories,
      },
    ],
    series: [
      { label: name, value: (_, value) => (value === null ? "–" : show(value)) },
      ...series,
      ...bands.flatMap(() =>
        [0, 1].map(() => ({ class: "unlisted", width: 0, spanGaps: true, points: { show: false } })),
      ),
    ],
    bands: bands.map(({ tone }, k) => ({
      series: [lines.length + 2 * k + 1, lines.length + 2 * k + 2],
      fill: `${colour(tone)}2e`,
    })),
    legend: { show: !rows },
    cursor: { drag: { x: Boolean(onZoom), setScale: false }, y: false, points: { show: false } },
    hooks: { setSelect: [zoom], draw: [(plot) => draw?.(plot)] },
  };
  const data = [
    x.kind === "tenor" ? x.values.map(Math.sqrt) : x.values,
    ...lines.map(({ values }) => values),
    ...bands.flatMap(({ upper, lower }) => [upper, lower]),
  ];
  plots.set(element, { height, make: (width) => new uPlot({ ...options, width }, data as uPlot.AlignedData, element) });
  return element;
}

/** Paints each row's mean over a few pixels of dates: red above zero and blue below, in full at `limit`. */
export const heatMap = (rows: readonly Values[], limit: number) => (plot: uPlot) => {
  const { ctx, bbox } = plot;
  const places = Array.from(plot.data[0], (time) => Math.round(plot.valToPos(time, "x", true)));
  const above = colour("red");
  const below = colour("blue");
  const height = bbox.height / rows.length;
  ctx.save();
  for (let [from, to] = [0, 1]; from < places.length; to++) {
    if (to < places.length && places[to] === places[from]) continue;
    for (const [i, row] of rows.entries()) {
      const values = row.slice(from, to).filter((value) => value !== null);
      const mean = values.reduce((sum, value) => sum + value / values.length, 0);
      ctx.globalAlpha = Math.min(1, Math.abs(mean) / limit);
      ctx.fillStyle = mean > 0 ? above : below;
      ctx.fillRect(
        places[from]!,
        bbox.top + bbox.height - (i + 1) * height,
        (places[to] ?? places[from]! + 2) - places[from]!,
        height,
      );
    }
    from = to;
  }
  ctx.restore();
};
