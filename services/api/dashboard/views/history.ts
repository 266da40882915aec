// A model's factors, volatility, decay and residuals over time.
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { quantile } from "../../../../shared/math/statistics.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../../shared/rates/curves/units.ts";
import { addMonths } from "../../../../shared/rates/dates/dates.ts";
import { GAS_CURVE_ID } from "../../../../shared/rates/models/families/gas-curve/id.ts";
import { firstOf, zip } from "../../../../shared/util/collections.ts";
import { type Chart, chart, type Line, overDates, type Values } from "../charts.ts";
import { curvePath, get, getAll, type Reply } from "../client.ts";
import { box, card, type Option, quiet, select, wideCard } from "../dom.ts";
import { fixed } from "../format.ts";
import { paintHeatMap } from "../heat-map.ts";
import { type CurveContext, modelChoice, type ViewContent } from "../view.ts";

type History = Reply<"historySchema">;
/** What the view's charts have in common. */
type TimeAxis = Pick<Chart, "x" | "onZoom">;

const FACTOR_LINES = [
  { label: "level", tone: "blue" },
  { label: "slope", tone: "orange" },
  { label: "curvature", tone: "green" },
  { label: "second curvature", tone: "grey" },
] as const;

/** The values are months. */
const PERIODS: readonly Option[] = [
  ["", "all"],
  ["120", "10 years"],
  ["36", "3 years"],
  ["12", "1 year"],
  ["3", "3 months"],
];

/** The colours are full at this quantile of the residuals' sizes, taken from one day in so many. */
const FULL_COLOUR_QUANTILE = 0.95;
const RESIDUAL_SAMPLE_DAYS = 5;
/** In percent, where there is no residual or most are zero. */
const FALLBACK_FULL_COLOUR = 0.01;

/** A dragged range, or else so many months up to the last date. Null is no bound. */
function chosenRange({ summary: { lastDate }, settings }: CurveContext) {
  const months = Number(settings.get("months"));
  const periodStart = months > 0 && lastDate ? addMonths(lastDate, -months) : null;
  return { from: settings.get("from") ?? periodStart, to: settings.get("to") };
}

function periodChoice({ settings, changeSettings }: CurveContext) {
  const onChange = (months: string) => changeSettings({ months: months || null, from: null, to: null });
  if (settings.has("from")) return select("Period", [["dragged", "as dragged"], ...PERIODS], "dragged", onChange);
  return select("Period", PERIODS, settings.get("months") ?? "", onChange);
}

/** For each date, whether the market's move raised an alert that no correction has withdrawn. */
function alertedDays(dates: readonly string[], alerts: readonly Alert[]): boolean[] {
  const standing = alerts.filter(
    ({ rule, resolved }) => ["shock", "long-end", "volatility"].includes(rule) && !resolved?.corrected,
  );
  const alertDates = new Set(standing.map(({ date }) => date));
  return dates.map((date) => alertDates.has(date));
}

/** Dots on a line, on the days with an alert. */
function alertMarks(line: Values, isAlerted: readonly boolean[]): Line {
  const values = zip(line, isAlerted).map(([value, isMarked]) => (isMarked ? value : null));
  return { label: "alert", tone: "red", style: "dots", values };
}

function factorsCard({ model, dates, factors, volatility }: History, axis: TimeAxis, isAlerted: readonly boolean[]) {
  const lines = factors.map((values, k): Line => ({ ...FACTOR_LINES[k]!, values }));
  const level = firstOf(factors);
  // A static fit has no volatility.
  const warmUpDays = volatility.findIndex((value) => value !== null);
  return wideCard(
    "Factors",
    chart({ ...axis, unit: "%", height: 280, lines: [...lines, alertMarks(level, isAlerted)] }),
    quiet(
      model === GAS_CURVE_ID &&
        "Read off the zero curve: the level is 10Y, the slope 3M less 10Y, and the curvature twice 2Y less both. ",
      "Drag over any chart to zoom in.",
      warmUpDays > 0 && ` Before ${dates[warmUpDays]} the model was warming up, and each day has a static fit.`,
    ),
  );
}

function volatilityCard({ model, volatility }: History, axis: TimeAxis, isAlerted: readonly boolean[]) {
  const values = volatility.map((value) => (value === null ? null : toBasisPoints(value)));
  const lines: Line[] = [{ label: "expected", tone: "blue", values }, alertMarks(values, isAlerted)];
  const plot = chart({ ...axis, unit: "bp", digits: 1, lines });
  if (model === GAS_CURVE_ID)
    return wideCard("Volatility", plot, quiet("The size that is expected of the quotes' next move."));
  return card(
    "Prediction error",
    plot,
    quiet("The size that the model expects of its next error, which includes its misfit."),
  );
}

function decayCard({ decay }: History, axis: TimeAxis) {
  // On a flat curve the decay is barely identified, and its spikes would flatten the rest of the line.
  const hasSpikes = quantile(decay, 1) > 10 * quantile(decay, 0.5);
  const line: Line = { label: "λ", tone: "blue", values: decay };
  return card("Decay", chart({ ...axis, unit: "per year", logarithmic: hasSpikes, lines: [line] }));
}

function fullColourAt(residuals: readonly Values[]): number {
  const sampled = residuals.flatMap((series) => series.filter((_, t) => t % RESIDUAL_SAMPLE_DAYS === 0));
  const sizes = sampled.filter((residual) => residual !== null).map(Math.abs);
  return quantile(sizes, FULL_COLOUR_QUANTILE) || FALLBACK_FULL_COLOUR;
}

function residualsCard({ dates, tenors, residuals }: History, axis: TimeAxis) {
  const limit = fullColourAt(residuals);
  // uPlot needs a series to lay the chart out.
  const emptyLine: Line = { label: "residuals", tone: "grey", values: dates.map(() => null) };
  const heatMap = chart({
    ...axis,
    unit: "tenor",
    height: 70 + 18 * tenors.length,
    lines: [emptyLine],
    rows: tenors.map(tenorLabel),
    draw: (plot) => paintHeatMap(plot, residuals, limit),
  });

  const limitBp = fixed(toBasisPoints(limit), 0);
  return wideCard(
    "Residuals",
    heatMap,
    quiet(`Red quotes yield more than the curve and blue ones less; the colour is full at ${limitBp} bp.`),
  );
}

export async function historyView(context: CurveContext): Promise<ViewContent> {
  const { curve } = context.summary;
  const { model, control } = modelChoice(context);
  const range = chosenRange(context);
  const [history, alerts] = await Promise.all([
    get<History>(curvePath(curve, "history"), { model, ...range }),
    getAll<Alert>(curvePath(curve, "alerts"), range),
  ]);

  const controls = [control, periodChoice(context)];
  if (history.dates.length === 0) {
    return { controls, body: card("Nothing here", quiet("No day of this period has been filtered.")) };
  }

  const axis: TimeAxis = { x: overDates(history.dates), onZoom: (from, to) => context.changeSettings({ from, to }) };
  const isAlerted = alertedDays(history.dates, alerts);
  const cards = [factorsCard(history, axis, isAlerted), volatilityCard(history, axis, isAlerted)];
  // gas-curve has no decay, and misses no quote.
  if (model !== GAS_CURVE_ID) cards.push(decayCard(history, axis), residualsCard(history, axis));
  return { controls, body: box("cards", cards) };
}
