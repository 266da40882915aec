import type { Alert } from "../../../../shared/alerts/messages.ts";
import { quantile, rootMeanSquare } from "../../../../shared/math/statistics.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { addMonths } from "../../../../shared/rates/dates/dates.ts";
import { type Chart, chart, heatMap, type Line, overDates } from "../charts.ts";
import { curvePath, get, getAll, type Reply } from "../client.ts";
import { box, card, fixed, quiet, select, wideCard } from "../dom.ts";
import { type CurveScene, type Drawing, modelChoice } from "../view.ts";

const FACTORS = [
  ["level", "blue"],
  ["slope", "orange"],
  ["curvature", "green"],
  ["second curvature", "grey"],
] as const;
const PERIODS = [
  ["", "all"],
  ["120", "10 years"],
  ["36", "3 years"],
  ["12", "1 year"],
  ["3", "3 months"],
] as const;

export async function history(scene: CurveScene): Promise<Drawing> {
  const { summary, settings, set } = scene;
  const { model, control } = modelChoice(scene);
  const months = settings.get("months") ?? "";
  const span = {
    from: settings.get("from") ?? (Number(months) > 0 ? addMonths(summary.lastDate!, -Number(months)) : null),
    to: settings.get("to"),
  };
  const [past, alerts] = await Promise.all([
    get<Reply<"historySchema">>(curvePath(summary.curve, "history"), { model, ...span }),
    getAll<Alert>(curvePath(summary.curve, "alerts"), span),
  ]);
  const periods = settings.has("from") ? [["dragged", "as dragged"] as const, ...PERIODS] : PERIODS;
  const controls = [
    control,
    select("Period", periods, settings.has("from") ? "dragged" : months, (chosen) =>
      set({ months: chosen || null, from: null, to: null }),
    ),
  ];
  if (past.dates.length === 0) {
    return { controls, body: card("Nothing here", quiet("No day of this period has been filtered.")) };
  }

  const common = { x: overDates(past.dates), onZoom: (from, to) => set({ from, to }) } satisfies Partial<Chart>;
  const alerted = new Set(
    alerts
      .filter(({ rule, resolved }) => ["shock", "volatility"].includes(rule) && !resolved?.corrected)
      .map(({ date }) => date),
  );
  const marks = (values: Line["values"]): Line => ({
    label: "alert",
    tone: "red",
    style: "dots",
    values: values.map((value, t) => (alerted.has(past.dates[t]!) ? value : null)),
  });
  const volatility = past.volatility.map((value) => value && 100 * value);
  const realised = past.move.map((_, t) => {
    const month = past.move.slice(Math.max(0, t - 20), t + 1).filter((move) => move !== null);
    return month.length < 5 ? null : 100 * rootMeanSquare(month);
  });
  const factors = past.factors.map((values, k): Line => ({ label: FACTORS[k]![0], tone: FACTORS[k]![1], values }));
  const limit =
    quantile(
      past.residuals.flatMap((row) =>
        row.filter((value, t) => value !== null && t % 5 === 0).map((value) => Math.abs(value!)),
      ),
      0.95,
    ) || 0.01;
  const warmUp = past.volatility.findIndex((value) => value !== null);
  // On a flat curve the decay is barely identified, and its spikes would flatten the rest of the line.
  const hasSpikes = quantile(past.decay, 1) > 10 * quantile(past.decay, 0.5);
  const blank: Line = { label: "residuals", tone: "grey", values: past.dates.map(() => null) };
  return {
    controls,
    body: box(
      "cards",
      wideCard(
        "Factors",
        chart({ ...common, unit: "%", height: 280, lines: [...factors, marks(past.factors[0]!)] }),
        quiet(
          "Drag over any chart to zoom in.",
          warmUp > 0 && ` Before ${past.dates[warmUp]} the model was warming up, and each day has a static fit.`,
        ),
      ),
      card(
        "Volatility",
        chart({
          ...common,
          unit: "bp",
          digits: 1,
          lines: [
            { label: "realised", tone: "grey", values: realised },
            { label: "model", tone: "blue", values: volatility },
            marks(realised),
          ],
        }),
        quiet("The quotes' typical move over 21 observations, and the size that the model expects of its next error."),
      ),
      card(
        "Decay",
        chart({
          ...common,
          unit: "per year",
          logarithmic: hasSpikes,
          lines: [{ label: "λ", tone: "blue", values: past.decay }],
        }),
      ),
      wideCard(
        "Residuals",
        chart({
          ...common,
          unit: "tenor",
          height: 70 + 18 * past.tenors.length,
          lines: [blank],
          rows: past.tenors.map(tenorLabel),
          draw: heatMap(past.residuals, limit),
        }),
        quiet(
          `Red quotes yield more than the curve and blue ones less; the colour is full at ${fixed(100 * limit, 0)} bp.`,
        ),
      ),
    ),
  };
}
