import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { type Band, chart } from "../charts.ts";
import { curvePath, get, type Reply } from "../client.ts";
import { card, quiet, select } from "../dom.ts";
import { type CurveContext, firstAvailable } from "../view.ts";

type Forecast = Reply<"forecastSchema">;

/** In observations: about a month. */
const HORIZON = 21;
const LEVELS = [0.95, 0.8, 0.5];
const LEAST_HISTORY_DAYS = 30;

/** From today on, for a forecast of one tenor. The default forecast's mean is today's quote, so each path starts there. */
function pathOf({ steps }: Forecast, part: "mean" | "lower" | "upper"): number[] {
  const today = firstOf(firstOf(steps).mean);
  return [today, ...steps.map((step) => firstOf(step[part]))];
}

const bandOf = (forecast: Forecast): Band => ({
  tone: "blue",
  lower: pathOf(forecast, "lower"),
  upper: pathOf(forecast, "upper"),
});

function fanChart(tenor: string, byLevel: readonly Forecast[]) {
  const forecast = firstOf(byLevel);
  return chart({
    x: { kind: "count", values: [0, ...forecast.steps.map(({ horizon }) => horizon)] },
    unit: `${tenor} zero rate, %`,
    height: 270,
    lines: [{ label: "forecast", tone: "blue", values: pathOf(forecast, "mean") }],
    bands: byLevel.map(bandOf),
  });
}

export async function forecastCard(context: CurveContext, quotedTenors: readonly number[], isLatestDay: boolean) {
  const { summary, settings, changeSettings } = context;
  if (!isLatestDay) return card("Forecast", quiet("The forecast starts from the latest day. Choose Latest to see it."));
  if (summary.days < LEAST_HISTORY_DAYS) {
    return card("Forecast", quiet(`A forecast needs ${LEAST_HISTORY_DAYS} days of history.`));
  }

  const labels = quotedTenors.map(tenorLabel);
  const tenor = firstAvailable(labels, settings.get("tenor"), "10Y") ?? labels[labels.length - 1]!;
  const path = curvePath(summary.curve, "forecast");
  const byLevel = await Promise.all(
    LEVELS.map((level) => get<Forecast>(path, { horizon: HORIZON, tenors: tenor, level })),
  );

  return card(
    "Forecast",
    select("Tenor", labels, tenor, (chosen) => changeSettings({ tenor: chosen })),
    fanChart(tenor, byLevel),
    quiet("Today's quote, with 50%, 80% and 95% bands from the curve's own past moves at today's volatility."),
  );
}
