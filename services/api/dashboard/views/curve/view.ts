// One day's curve, as any kind of rate, beside other days and other curves.
import { GAS_CURVE_ID } from "../../../../../shared/rates/models/families/gas-curve/id.ts";
import { curvePath, get, getIfAny, type Reply, readSummary, type Summary } from "../../client.ts";
import { exhibitCard, subExhibit, wide } from "../../elements/card.ts";
import { box, notice, quiet } from "../../elements/dom.ts";
import { capitalised, longDate, shortDate } from "../../format.ts";
import { type CurveContext, firstAvailable, type ViewContent } from "../../view.ts";
import { curveChart, differenceChart } from "./charts.ts";
import { type Comparison, type Curve, type CurveOnDay, compare } from "./comparison.ts";
import { dateSlider } from "./date-slider.ts";
import { kindChoice, type Reading } from "./kinds.ts";
import { chosenOverlays, type Overlay, overlayControls } from "./overlays.ts";
import { ownDatesCard, readOwnPoints, richCheapCard, tenorsCard } from "./tables.ts";

async function filteredDates({ curve, filteredThrough }: Summary): Promise<string[]> {
  const dates = await get<string[]>(curvePath(curve, "dates"));
  return dates.filter((date) => filteredThrough !== null && date <= filteredThrough);
}

/** The last date on or before the one asked for, or the first if there is none. If none is asked for, the latest. */
function indexOfDay(dates: readonly string[], asked: string | null): number {
  const index = dates.findLastIndex((date) => asked === null || date <= asked);
  return Math.max(0, index);
}

/** Gives a sentence where there is no such day. */
async function readOverlay(
  context: CurveContext,
  chosen: Curve,
  { curve, date }: Overlay,
  readingOf: (summary: Summary) => Reading,
): Promise<CurveOnDay | string> {
  const isOwn = curve === chosen.curve;
  const summary = isOwn ? context.summary : await readSummary(curve);
  if (!summary) return `There is no curve "${curve}" to compare with.`;
  const isTooEarly = summary.firstDate === null || date < summary.firstDate;
  const query = { date, model: isOwn ? chosen.model : null };
  const day = isTooEarly ? undefined : await getIfAny<Curve>(curvePath(curve, "curve"), query);
  if (!day) return `${isOwn ? "This curve" : curve} has no rates as early as ${shortDate(date)}.`;
  const label = isOwn ? shortDate(day.date) : `${curve}, ${shortDate(day.date)}`;
  return { label, day, reading: readingOf(summary) };
}

function remarksOn({ curves }: Comparison): string[] {
  const [chosen, ...others] = curves;
  const unlike = others.filter(({ reading }) => reading.name !== chosen?.reading.name);
  const isExtrapolated = curves.some(({ points }) => points.some(({ source }) => source === "extrapolated"));
  return [
    ...(isExtrapolated ? ["A dotted line is extrapolated, beyond that day's quotes."] : []),
    ...unlike.map(
      ({ label, reading }) => `${label} is quoted in ${reading.name}s. Choose Zero to compare like with like.`,
    ),
  ];
}

export async function curveView(context: CurveContext): Promise<ViewContent> {
  const { summary, settings } = context;
  const { curve } = summary;
  const dates = await filteredDates(summary);
  const index = indexOfDay(dates, settings.get("date"));
  const persistent = dateSlider(context, dates, index);
  const { readingOf, controls, compounding } = kindChoice(context);

  const model = firstAvailable(summary.models, settings.get("model"));
  const day = await get<Curve>(curvePath(curve, "curve"), { date: dates[index], model });
  const overlays = chosenOverlays(context, day.date);
  const [found, own, richCheap] = await Promise.all([
    Promise.all(overlays.map((overlay) => readOverlay(context, day, overlay, readingOf))),
    readOwnPoints(context, day, compounding),
    get<Reply<"richCheapSchema">>(curvePath(curve, "rich-cheap"), { date: day.date }),
  ]);

  const reading = readingOf(summary);
  const days = [{ label: shortDate(day.date), day, reading }, ...found.filter((other) => typeof other !== "string")];
  const comparison = await compare(days, Math.max(0, ...own.points.map(({ years }) => years)));
  const remarks = [...remarksOn(comparison), ...found.filter((other) => typeof other === "string")];
  const askedDate = dates[index] ?? day.date;

  return {
    controls,
    persistent,
    implied: { date: day.date },
    body: [
      overlayControls(context, overlays),
      askedDate !== day.date &&
        notice(`The quotes of ${shortDate(askedDate)} were not used, so this is the last curve before them.`),
      model &&
        model !== GAS_CURVE_ID &&
        notice(`This is the smooth fit of the model ${model}, which can miss the quotes.`),
      box(
        "cards",
        wide(
          exhibitCard(
            `${capitalised(reading.name)}s of ${longDate(day.date)}`,
            curveChart(comparison),
            remarks.length > 0 && quiet(remarks.join(" ")),
            days.length > 1 &&
              subExhibit(
                reading.isDiscount ? "Change in bp of face value" : "Change in bp",
                differenceChart(comparison),
              ),
          ),
        ),
        tenorsCard(comparison),
        box("stack", ownDatesCard(context, own, compounding), richCheapCard(richCheap, comparison.tenors)),
      ),
    ],
  };
}
