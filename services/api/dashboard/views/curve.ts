import { ascending, tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { addMonths } from "../../../../shared/rates/dates/dates.ts";
import { chart } from "../charts.ts";
import { curvePath, get, type Reply } from "../client.ts";
import { badge, box, card, fixed, h, quiet, select, signed, table, wideCard } from "../dom.ts";
import { type CurveScene, type Drawing, modelChoice } from "../view.ts";

type Curve = Reply<"curveSchema">;

const GRID_POINTS = 50;
const HORIZON = 21;
const LEAST_FORECAST_DAYS = 30;
/** In bp: a quote nearer to the curve than this is fair. */
const FAIR = 1;

const slider = h("input", { type: "range", className: "grow", min: "0", ariaLabel: "Day" });
const picker = h("input", { type: "date", ariaLabel: "Date" });
const latest = h("button", { type: "button" }, "Latest");
const steady = box("bar", slider, picker, latest);

/** Null stands for the latest day, so that the view goes on following it. */
function wireDates({ set }: CurveScene, dates: readonly string[], index: number): void {
  const choose = (date: string | undefined) => set({ date: !date || date >= dates.at(-1)! ? null : date });
  slider.max = String(dates.length - 1);
  if (document.activeElement !== slider || index === dates.length - 1) slider.value = String(index);
  slider.ariaValueText = dates[index]!;
  slider.oninput = () => choose(dates[Number(slider.value)]);
  Object.assign(picker, {
    min: dates[0],
    max: dates.at(-1),
    onchange: () => picker.validity.valid && choose(picker.value),
  });
  if (document.activeElement !== picker) picker.value = dates[index]!;
  latest.onclick = () => choose(undefined);
}

function quotesCard({ quotes }: Curve, before: Curve | undefined) {
  const rows = quotes.map(({ tenor, zero, residual }) => {
    const earlier = before?.quotes.find((quote) => quote.tenor === tenor);
    const verdict =
      Math.abs(100 * residual) < FAIR ? "" : residual > 0 ? badge("cheap", "good") : badge("rich", "warn");
    return [
      tenorLabel(tenor),
      fixed(zero, 3),
      signed(earlier && 100 * (zero - earlier.zero), 1),
      signed(100 * residual, 1),
      verdict,
    ];
  });
  return card(
    "Rich and cheap",
    table(["<Tenor", "Zero, %", "Move, bp", "Off curve, bp", ""], rows),
    quiet("A cheap quote yields more than the filtered curve. A lasting gap may be the model's shape."),
  );
}

async function forecastCard({ summary, settings, set }: CurveScene, today: Curve, isLatest: boolean) {
  if (!isLatest) return card("Forecast", quiet("The forecast starts from the latest day. Choose Latest to see it."));
  if (summary.days < LEAST_FORECAST_DAYS) {
    return card("Forecast", quiet(`A forecast needs ${LEAST_FORECAST_DAYS} days of history.`));
  }
  const labels = today.quotes.map(({ tenor }) => tenorLabel(tenor));
  const tenors = [settings.get("tenor"), "10Y", labels.at(-1)].find((label) => labels.includes(label!))!;
  const fans = await Promise.all(
    [0.95, 0.8, 0.5].map((level) =>
      get<Reply<"forecastSchema">>(curvePath(summary.curve, "forecast"), { horizon: HORIZON, tenors, level }),
    ),
  );
  const path = ({ steps }: (typeof fans)[number], part: "mean" | "lower" | "upper") => [
    steps[0]!.mean[0]!,
    ...steps.map((step) => step[part][0]!),
  ];
  return card(
    "Forecast",
    select("Tenor", labels, tenors, (tenor) => set({ tenor })),
    chart({
      x: { kind: "count", values: [0, ...fans[0]!.steps.map(({ horizon }) => horizon)] },
      unit: `${tenors} zero rate, %`,
      height: 270,
      lines: [{ label: "forecast", tone: "blue", values: path(fans[0]!, "mean") }],
      bands: fans.map((fan) => ({ tone: "blue", lower: path(fan, "lower"), upper: path(fan, "upper") })),
    }),
    quiet("Today's quote, with 50%, 80% and 95% bands from the curve's own past moves at today's volatility."),
  );
}

export async function curve(scene: CurveScene): Promise<Drawing> {
  const { summary, settings } = scene;
  const { model, control } = modelChoice(scene);
  const dates = (await get<string[]>(curvePath(summary.curve, "dates"))).filter(
    (date) => date <= summary.filteredThrough!,
  );
  const index = Math.max(
    0,
    dates.findLastIndex((date) => date <= (settings.get("date") ?? "9")),
  );
  wireDates(scene, dates, index);

  const read = (date: string, tenors?: readonly number[]) =>
    get<Curve>(curvePath(summary.curve, "curve"), {
      date,
      model,
      tenors: tenors?.map((tenor) => tenor.toFixed(6)).join(),
    });
  const day = await read(dates[index]!);
  const quoted = day.quotes.map(({ tenor }) => tenor);
  const low = Math.sqrt(quoted[0]!);
  const high = Math.sqrt(quoted.at(-1)!);
  const between = Array.from(
    { length: GRID_POINTS },
    (_, k) => Math.round(12 * (low + ((high - low) * k) / GRID_POINTS) ** 2) / 12,
  );
  const grid = ascending([
    ...quoted.filter((_, i) => i % Math.ceil(quoted.length / 100) === 0),
    ...between.filter((tenor) => tenor > quoted[0]!),
  ]);
  const earlier = (date: string | undefined) => (date && date >= summary.firstDate! ? read(date, grid) : undefined);
  const [today, before, lastMonth, forecast] = await Promise.all([
    read(day.date, grid),
    earlier(dates[dates.indexOf(day.date) - 1]),
    earlier(addMonths(day.date, -1)),
    forecastCard(scene, day, index === dates.length - 1),
  ]);

  const along = ({ points }: Curve, part: "value" | "lower" | "upper" = "value") => points.map((point) => point[part]);
  const plot = chart({
    x: { kind: "tenor", values: grid },
    unit: "zero rate, %",
    height: 330,
    lines: [
      ...(lastMonth
        ? [{ label: "a month before", tone: "orange", style: "dashed", values: along(lastMonth) } as const]
        : []),
      ...(before ? [{ label: "day before", tone: "grey", style: "dashed", values: along(before) } as const] : []),
      { label: "filtered", tone: "blue", values: along(today) },
      {
        label: "quotes",
        tone: "text",
        style: "dots",
        values: grid.map((tenor) => day.quotes.find((quote) => quote.tenor === tenor)?.zero ?? null),
      },
    ],
    bands: [{ tone: "blue", lower: along(today, "lower"), upper: along(today, "upper") }],
  });
  const marks = [
    day.status !== "final" && badge(day.status, "warn"),
    day.date !== dates[index] && badge(`${dates[index]} has no state`, "bad"),
  ];
  const trace = `The shade is the 80% band. Parameters ${day.parameterVersion ?? "none: a static fit"}, revision ${day.revision}.`;
  return {
    controls: control,
    steady,
    body: box(
      "cards",
      wideCard([`Zero curve of ${day.date} `, marks], plot, quiet(trace)),
      quotesCard(day, before),
      forecast,
    ),
  };
}
