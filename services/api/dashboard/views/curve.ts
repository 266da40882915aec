// One day's zero curve, its quotes, and the forecast.
import { ascending, tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../../shared/rates/curves/units.ts";
import { addMonths } from "../../../../shared/rates/dates/dates.ts";
import { MONTHS_PER_YEAR } from "../../../../shared/rates/dates/year-lengths.ts";
import { firstOf, lastOf } from "../../../../shared/util/collections.ts";
import { chart, type Line } from "../charts.ts";
import { curvePath, get, type Reply, type Summary } from "../client.ts";
import { badge, box, card, quiet, table, textColumn, wideCard } from "../dom.ts";
import { fixed, signed } from "../format.ts";
import { type CurveContext, modelChoice, type ViewContent } from "../view.ts";
import { dateBar } from "./date-bar.ts";
import { forecastCard } from "./forecast-card.ts";

type Curve = Reply<"curveSchema">;
type RichCheap = Reply<"richCheapSchema">;

/** A day's curve and two earlier ones, all at the tenors of one grid. */
interface Comparison {
  readonly grid: readonly number[];
  readonly today: Curve;
  readonly dayBefore: Curve | undefined;
  readonly monthBefore: Curve | undefined;
}

const GRID_STEPS = 50;
const MOST_QUOTES_DRAWN = 100;

const quoteAt = (curve: Curve | undefined, tenor: number) =>
  curve?.quotes.find((quote) => quote.tenor === tenor)?.zero ?? null;

const filledPoints = ({ points }: Curve) => points.filter(({ source }) => source === "filled");

async function filteredDates({ curve, filteredThrough }: Summary): Promise<string[]> {
  const dates = await get<string[]>(curvePath(curve, "dates"));
  return dates.filter((date) => filteredThrough !== null && date <= filteredThrough);
}

/** The last date on or before the one asked for, or the first if there is none. If none is asked for, the latest. */
function indexOfDay(dates: readonly string[], asked: string | null): number {
  const index = dates.findLastIndex((date) => asked === null || date <= asked);
  return Math.max(0, index);
}

function readCurve(curve: string, model: string, date: string | undefined, tenors?: readonly number[]) {
  const tenorList = tenors?.map((tenor) => tenor.toFixed(6)).join(",");
  return get<Curve>(curvePath(curve, "curve"), { date, model, tenors: tenorList });
}

/** The quoted tenors, and whole months between them that are evenly spaced on the chart's square-root scale. */
function tenorGrid(quoted: readonly number[]): number[] {
  if (quoted.length === 0) return [];
  const shortest = firstOf(quoted);
  const low = Math.sqrt(shortest);
  const high = Math.sqrt(lastOf(quoted));
  const between = Array.from({ length: GRID_STEPS }, (_, k) => {
    const root = low + ((high - low) * k) / GRID_STEPS;
    return Math.round(MONTHS_PER_YEAR * root ** 2) / MONTHS_PER_YEAR;
  });

  const stride = Math.ceil(quoted.length / MOST_QUOTES_DRAWN);
  const drawn = quoted.filter((_, i) => i % stride === 0);
  return ascending([...drawn, ...between.filter((tenor) => tenor > shortest)]);
}

async function readComparison(
  { curve, firstDate }: Summary,
  day: Curve,
  dates: readonly string[],
): Promise<Comparison> {
  const grid = tenorGrid(ascending([...day.quotes, ...filledPoints(day)].map(({ tenor }) => tenor)));
  function readEarlier(date: string | undefined) {
    const exists = date !== undefined && firstDate !== null && date >= firstDate;
    return exists ? readCurve(curve, day.model, date, grid) : undefined;
  }

  const [today, dayBefore, monthBefore] = await Promise.all([
    readCurve(curve, day.model, day.date, grid),
    readEarlier(dates[dates.indexOf(day.date) - 1]),
    readEarlier(addMonths(day.date, -1)),
  ]);
  return { grid, today, dayBefore, monthBefore };
}

function curveChart(day: Curve, { grid, today, dayBefore, monthBefore }: Comparison) {
  const along = ({ points }: Curve, part: "value" | "lower" | "upper" = "value") => points.map((point) => point[part]);
  const lines: Line[] = [];
  if (monthBefore) lines.push({ label: "a month before", tone: "orange", style: "dashed", values: along(monthBefore) });
  if (dayBefore) lines.push({ label: "day before", tone: "grey", style: "dashed", values: along(dayBefore) });
  lines.push({ label: "curve", tone: "blue", values: along(today) });
  lines.push({ label: "quotes", tone: "text", style: "dots", values: grid.map((tenor) => quoteAt(day, tenor)) });
  if (filledPoints(today).length > 0) {
    const values = today.points.map(({ source, value }) => (source === "filled" ? value : null));
    lines.push({ label: "filled", tone: "red", style: "dots", values });
  }

  return chart({
    x: { kind: "tenor", values: grid },
    unit: "zero rate, %",
    height: 330,
    lines,
    bands: [{ tone: "blue", lower: along(today, "lower"), upper: along(today, "upper") }],
  });
}

/** For a chosen date that was held back, `day` is the last filtered one before it. */
function curveCard(day: Curve, chosenDate: string | undefined, comparison: Comparison) {
  const title = [
    `Zero curve of ${day.date} `,
    day.status !== "final" && badge(day.status, "warn"),
    day.date !== chosenDate && badge(`${chosenDate} has no state`, "bad"),
  ];
  const parameters = day.parameterVersion ?? "none: a static fit";
  return wideCard(
    title,
    curveChart(day, comparison),
    quiet(`The shade is the 80% band of where the market lies. Parameters ${parameters}, revision ${day.revision}.`),
  );
}

function verdictBadge(verdict: RichCheap["quotes"][number]["verdict"] | undefined) {
  return verdict ? badge(verdict, verdict === "cheap" ? "good" : "warn") : "";
}

/** A row for each quote, and for each tenor that the model has filled in. */
function quotesCard(day: Curve, dayBefore: Curve | undefined, richCheap: RichCheap) {
  const rates = [...day.quotes, ...filledPoints(day)].sort((a, b) => a.tenor - b.tenor);
  const rows = rates.map(({ tenor, zero }) => {
    const earlier = quoteAt(dayBefore, tenor);
    const moveBp = earlier === null ? null : toBasisPoints(zero - earlier);
    const { spread, usual, verdict } = richCheap.quotes.find((quote) => quote.tenor === tenor) ?? {};
    const tag = quoteAt(day, tenor) === null ? badge("filled", "bad") : verdictBadge(verdict);
    return [tenorLabel(tenor), fixed(zero, 3), signed(moveBp, 1), signed(spread, 1), signed(usual, 1), tag];
  });
  return card(
    "Rich and cheap",
    table([textColumn("Tenor"), "Zero, %", "Move, bp", "Spread, bp", "Usual, bp", ""], rows),
    quiet(
      "The spread is the quote less a smooth fit. A quote is tagged when that is two standard deviations from its usual value, the mean of the last 250 observations.",
    ),
  );
}

export async function curveView(context: CurveContext): Promise<ViewContent> {
  const { summary, settings } = context;
  const { model, control } = modelChoice(context);
  const dates = await filteredDates(summary);
  const index = indexOfDay(dates, settings.get("date"));
  const persistent = dateBar(context, dates, index);

  const day = await readCurve(summary.curve, model, dates[index]);
  const quotedTenors = day.quotes.map(({ tenor }) => tenor);
  const [comparison, richCheap, forecast] = await Promise.all([
    readComparison(summary, day, dates),
    get<RichCheap>(curvePath(summary.curve, "rich-cheap"), { date: day.date }),
    forecastCard(context, quotedTenors, index === dates.length - 1),
  ]);

  return {
    controls: control,
    persistent,
    body: box(
      "cards",
      curveCard(day, dates[index], comparison),
      quotesCard(day, comparison.dayBefore, richCheap),
      forecast,
    ),
  };
}
