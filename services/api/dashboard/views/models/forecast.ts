import { mainTenors } from "../../../../../shared/rates/curves/main-tenors.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { percentLabel } from "../../../../../shared/util/format.ts";
import { chart } from "../../charts/chart.ts";
import type { Band } from "../../charts/definition.ts";
import { curvePath, get, type Reply } from "../../client.ts";
import { card, exhibitCard } from "../../elements/card.ts";
import { select } from "../../elements/controls.ts";
import { quiet } from "../../elements/dom.ts";
import { type CurveContext, firstAvailable } from "../../view.ts";

type Forecast = Reply<"forecastSchema">;

/** In observations: about a month. */
const HORIZON = 21;
const LEVEL = 0.8;
const LEAST_HISTORY_DAYS = 30;

/** From today on, for a forecast of one tenor. The default forecast's mean is today's quote, so each path starts there. */
function pathOf({ steps }: Forecast, part: "mean" | "lower" | "upper"): number[] {
  const today = firstOf(firstOf(steps).mean);
  return [today, ...steps.map((step) => firstOf(step[part]))];
}

const bandOf = (forecast: Forecast): Band => ({
  label: `${percentLabel(forecast.level)} band`,
  tone: "blue",
  lower: pathOf(forecast, "lower"),
  upper: pathOf(forecast, "upper"),
});

function fanChart(tenor: string, forecast: Forecast) {
  return chart({
    x: { kind: "count", values: [0, ...forecast.steps.map(({ horizon }) => horizon)] },
    unit: `${tenor} zero rate, %`,
    height: 200,
    lines: [{ label: "forecast", tone: "blue", values: pathOf(forecast, "mean") }],
    bands: [bandOf(forecast)],
  });
}

export async function forecastCard(context: CurveContext) {
  const { summary, settings, changeSettings } = context;
  if (!summary.move || summary.days < LEAST_HISTORY_DAYS) {
    return card("Forecast", quiet(`A forecast needs ${LEAST_HISTORY_DAYS} days of history.`));
  }

  const labels = mainTenors(summary.move.tenors).map(tenorLabel);
  const tenor = firstAvailable(labels, settings.get("tenor"), "10Y") ?? labels[labels.length - 1]!;
  const path = curvePath(summary.curve, "forecast");
  const forecast = await get<Forecast>(path, { horizon: HORIZON, tenors: tenor, level: LEVEL });

  return exhibitCard(
    ["Where the rate may be in a month", select("Tenor", labels, tenor, (chosen) => changeSettings({ tenor: chosen }))],
    fanChart(tenor, forecast),
    quiet(
      "The latest rate, with a band that should hold it 80% of the time, from the curve's past moves at today's volatility, whichever model is chosen.",
    ),
  );
}
