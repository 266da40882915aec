// A model's factors, volatility, decay and residuals over time.
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import { quantile } from "../../../../../shared/math/statistics.ts";
import { toBasisPoints } from "../../../../../shared/rates/curves/units.ts";
import { GAS_CURVE_ID } from "../../../../../shared/rates/models/families/gas-curve/id.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, Values } from "../../charts/definition.ts";
import { heatMap } from "../../charts/heat-map.ts";
import type { Reply } from "../../client.ts";
import { exhibitCard, wide } from "../../elements/card.ts";
import { quiet } from "../../elements/dom.ts";
import { alertMarks } from "../history/rate-cards.ts";
import type { TimeAxis } from "../period.ts";

type History = Reply<"historySchema">;

const FACTOR_LINES = [
  { label: "level", tone: "blue" },
  { label: "slope (short rates less long)", tone: "orange" },
  { label: "curvature", tone: "green" },
  { label: "second curvature", tone: "grey" },
] as const;

const inBp = (values: Values) => values.map((value) => (value === null ? null : toBasisPoints(value)));

function factorsCard({ model, dates, factors, volatility }: History, axis: TimeAxis, alerts: readonly Alert[]) {
  const lines = factors.map((values, k): Line => ({ ...FACTOR_LINES[k]!, values }));
  // A static fit has no volatility.
  const warmUpDays = volatility.findIndex((value) => value !== null);
  return exhibitCard(
    "Factors",
    chart({ ...axis, unit: "%", height: 280, lines: [...lines, ...alertMarks(dates, firstOf(factors), alerts)] }),
    quiet(
      model === GAS_CURVE_ID &&
        "Read off the zero curve: the level is 10Y, the slope 3M less 10Y, and the curvature twice 2Y less both. ",
      "Drag over any chart to zoom in.",
      warmUpDays > 0 && ` Before ${dates[warmUpDays]} the model was not fitted yet, and each day is fitted on its own.`,
    ),
  );
}

function volatilityCard({ model, dates, volatility }: History, axis: TimeAxis, alerts: readonly Alert[]) {
  const values = inBp(volatility);
  const lines: Line[] = [{ label: "expected", tone: "purple", values }, ...alertMarks(dates, values, alerts)];
  const plot = chart({ ...axis, unit: "bp", digits: 1, lines });
  if (model === GAS_CURVE_ID) return wide(exhibitCard("Expected size of the next day's move", plot));
  return exhibitCard("Expected size of the next day's error", plot, quiet("It includes the model's misfit."));
}

function decayCard({ decay }: History, axis: TimeAxis) {
  // On a flat curve the decay is barely identified, and its spikes would flatten the rest of the line.
  const hasSpikes = quantile(decay, 1) > 10 * quantile(decay, 0.5);
  const line: Line = { label: "λ", tone: "blue", values: decay };
  return exhibitCard(
    "Nelson-Siegel decay",
    chart({ ...axis, unit: "per year", logarithmic: hasSpikes, lines: [line] }),
    quiet("The higher it is, the shorter the tenor of the curve's hump."),
  );
}

function residualsCard({ tenors, residuals }: History, axis: TimeAxis) {
  const { exhibit, limit } = heatMap(axis, tenors, residuals.map(inBp));
  const key = `Orange quotes yield more than the model's curve and blue ones less, in full colour from ${limit} bp.`;
  return exhibitCard("How far the model misses the quotes", exhibit, quiet(key));
}

export function stateCards(history: History, axis: TimeAxis, alerts: readonly Alert[]) {
  const cards = [wide(factorsCard(history, axis, alerts)), volatilityCard(history, axis, alerts)];
  // gas-curve has no decay, and misses no quote.
  if (history.model === GAS_CURVE_ID) return cards;
  return [...cards, decayCard(history, axis), wide(residualsCard(history, axis))];
}
