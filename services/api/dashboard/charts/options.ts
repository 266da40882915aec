// A chart's lines, legend and cursor, as uPlot takes them.
import uPlot from "uplot";
import { fixed } from "../format.ts";
import { axesOf, dateAt, instantAt, positionsOf, scalesOf, xLabel } from "./axes.ts";
import { type Chart, colour, type Line } from "./definition.ts";

const DEFAULT_HEIGHT = 240;
const DEFAULT_DIGITS = 3;
/** A line of more points than this is drawn thinner. */
const MANY_POINTS = 1500;
/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 4;
/** The alpha digits of a hex colour: 18%. */
const BAND_OPACITY = "2e";
/** Of the distance between two names, for all their bars. */
const BAR_GROUP_WIDTH = 0.76;
/** uPlot's codes for a length on the x scale, and for a colour. */
const ON_SCALE = 1;
const AS_COLOUR = 3;

/** Over names, each line's bar stands beside the others'. */
function barPaths(line: Line, { x, lines }: Chart): uPlot.Series.PathBuilder | undefined {
  if (x.kind !== "name") return uPlot.paths.bars?.({ size: [0.8, 24, 1] });
  const group = lines.filter(({ style }) => style === "bars");
  const width = BAR_GROUP_WIDTH / group.length;
  const offset = group.indexOf(line) * width - BAR_GROUP_WIDTH / 2;
  const below = colour(line.tone);
  const above = colour(line.toneAboveZero ?? line.tone);
  return uPlot.paths.bars?.({
    disp: {
      x0: { unit: ON_SCALE, values: () => positionsOf(x).map((position) => position + offset) },
      size: { unit: ON_SCALE, values: () => [0.94 * width] },
      fill: { unit: AS_COLOUR, values: () => line.values.map((value) => ((value ?? 0) > 0 ? above : below)) },
    },
  });
}

function lookOf(line: Line, chart: Chart): uPlot.Series {
  const stroke = colour(line.tone);
  const dots = { show: true, size: 7, fill: stroke };
  switch (line.style) {
    case "dashed":
      return { dash: [6, 4] };
    case "dotted":
      return { dash: [2, 4] };
    case "dots":
      return { width: 0, fill: stroke, paths: () => null, points: dots };
    case "rings":
      return { paths: () => null, points: { show: true, size: 11, width: 2, fill: colour("card") } };
    case "marked":
      return { points: { ...dots, size: 6 } };
    case "bars":
      return { width: 0, fill: stroke, paths: barPaths(line, chart), points: { show: false } };
    case "hidden":
      return { show: false };
    case "readout":
      return { auto: false, class: "readout", paths: () => null, points: { show: false } };
    default:
      return {};
  }
}

/** Without the cursor, a chart over dates gives its last day's values, and any other chart none. */
const restingIndex = ({ x }: Chart) => (x.kind === "date" ? x.values.length - 1 : null);

function lineSeries(line: Line, chart: Chart): uPlot.Series {
  const { x, digits = DEFAULT_DIGITS } = chart;
  function legendValue(hovered: number | null) {
    const index = hovered ?? restingIndex(chart);
    return index === null || line.isMark ? "" : fixed(line.values[index], digits);
  }
  return {
    label: line.label,
    class: line.isUnlisted ? "unlisted" : undefined,
    stroke: colour(line.tone),
    width: x.values.length > MANY_POINTS ? 1 : 1.75,
    value: (_plot, _value, _series, hovered) => legendValue(hovered),
    points: { show: x.values.length === 1, size: 7, fill: colour(line.tone) },
    ...lookOf(line, chart),
  };
}

/** The x values, then each line, then the upper and the lower edge of each band. */
export function dataOf({ x, lines, bands = [] }: Chart): uPlot.AlignedData {
  const edges = bands.flatMap(({ upper, lower }) => [upper, lower]);
  return [positionsOf(x), ...lines.map(({ values }) => values), ...edges] as uPlot.AlignedData;
}

/** In the order of the data. */
function seriesOf(chart: Chart): uPlot.Series[] {
  const { x, lines, bands = [] } = chart;
  function legendValue(hovered: number | null) {
    const index = hovered ?? restingIndex(chart);
    return index === null ? "" : xLabel(x, index);
  }
  const edge = () => ({ class: "unlisted", width: 0, spanGaps: true, points: { show: false } });
  return [
    { label: " ", class: "position", value: (_plot, _value, _series, hovered) => legendValue(hovered) },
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

const markerDash = (line: Line | undefined) =>
  line?.style === "dashed" || line?.style === "dotted" ? line.style : "solid";

export function optionsOf(chart: Chart): Omit<uPlot.Options, "width"> {
  return {
    height: chart.height ?? DEFAULT_HEIGHT,
    padding: [10, 16, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(instantAt(seconds), "Etc/UTC"),
    scales: scalesOf(chart),
    axes: axesOf(chart),
    series: seriesOf(chart),
    bands: bandsOf(chart),
    legend: { show: chart.hasLegend ?? true, markers: { dash: (_, series) => markerDash(chart.lines[series - 1]) } },
    cursor: { drag: { x: Boolean(chart.onZoom), setScale: false }, y: false, points: { show: false } },
    hooks: { setSelect: [(plot) => zoomToSelection(plot, chart)], draw: [(plot) => chart.draw?.(plot)] },
  };
}
