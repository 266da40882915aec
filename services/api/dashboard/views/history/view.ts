// The history of any tenor, spread or butterfly, and of the whole curve's moves.
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import { HEADLINE_TENOR } from "../../../../../shared/rates/curves/main-tenors.ts";
import { parseSpread, type Spread, spreadOfTenor } from "../../../../../shared/rates/curves/spread.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import { firstOf, lastOf } from "../../../../../shared/util/collections.ts";
import { messageOf } from "../../../../../shared/util/errors.ts";
import { heatMap } from "../../charts/heat-map.ts";
import { curvePath, get, getAll, type Reply } from "../../client.ts";
import { card, exhibitCard } from "../../elements/card.ts";
import { buttonGroup, form, input, select } from "../../elements/controls.ts";
import { box, notice, quiet } from "../../elements/dom.ts";
import type { CurveContext, ViewContent } from "../../view.ts";
import { isMarketAlert } from "../../words/alerts.ts";
import { quoteName } from "../../words/curve.ts";
import { alertsTable } from "../alert-entry.ts";
import { periodChoice, type TimeAxis } from "../period.ts";
import { rateCard } from "./rate-cards.ts";
import { historyTabs } from "./tabs.ts";

const USUAL_RATES = ["3M", "2Y", "5Y", "10Y", "30Y", "2s10s", "5s30s", "2s5s10s"].map((label) => parseSpread(label));
const MOST_ALERTS = 100;

/** What is typed or, if that is no rate, the curve's benchmark and the reason. */
function chosenSpread({ summary, settings }: CurveContext): { spread: Spread; refusal?: string } {
  const benchmark = spreadOfTenor(summary.benchmark?.tenor ?? HEADLINE_TENOR);
  try {
    const typed = settings.get("rate");
    return { spread: typed ? parseSpread(typed) : benchmark };
  } catch (error) {
    return { spread: benchmark, refusal: messageOf(error) };
  }
}

function rateControls({ summary, changeSettings }: CurveContext, { label }: Spread) {
  const tenors = summary.move?.tenors ?? [0];
  const isOnCurve = ({ legs }: Spread) =>
    legs.every(({ tenor }) => tenor >= firstOf(tenors) && tenor <= lastOf(tenors));
  const usual = USUAL_RATES.filter(isOnCurve).map((spread) => spread.label);
  const field = input("Tenor, spread or butterfly", usual.includes(label) ? "" : label, {
    size: 14,
    placeholder: "7Y, 3M/10Y, 5s10s30s",
    required: true,
  });
  function choose(rate: string) {
    field.value = field.defaultValue;
    changeSettings({ rate });
  }
  return [buttonGroup("Rate", usual, label, choose), form("Show", field, () => choose(field.value))];
}

function titleOf({ label, legs }: Spread, name: string): string {
  const [short, middle, long] = legs.map(({ tenor }) => tenorLabel(tenor));
  if (long) return `${label} butterfly: twice the ${middle} ${name}, less ${short} and ${long}`;
  return middle ? `${label} spread: the ${middle} ${name} less ${short}` : `${label} ${name}`;
}

function kindChoice({ summary, settings, changeSettings }: CurveContext) {
  const { quotedAs } = summary;
  const isZeroAlready =
    quotedAs?.quote === "discount" || (quotedAs?.quote === "zero" && quotedAs.compounding === "continuous");
  const kind = settings.get("kind") === "zero" ? "zero" : "quoted";
  const options = [
    ["quoted", "as quoted"],
    ["zero", "zero rates"],
  ] as const;
  const control = !isZeroAlready && select("Rates", options, kind, (chosen) => changeSettings({ kind: chosen }));
  return { kind, control, name: kind === "zero" ? "zero rate" : quoteName(summary) };
}

function movesCard({ tenors, changes }: Reply<"movesSchema">, axis: TimeAxis) {
  const { exhibit, limit } = heatMap(axis, tenors, changes);
  const key = `Orange is a rise and blue a fall, in full colour from ${limit} bp. Where days crowd together, the largest move shows. Drag over any chart to zoom in.`;
  return exhibitCard("Daily moves by tenor", exhibit, quiet(key));
}

function alertsCard(alerts: readonly Alert[]) {
  if (alerts.length === 0) return card("Market alerts in this period", quiet("There were none."));
  const title = `Market alerts in this period${alerts.length > MOST_ALERTS ? `: the latest ${MOST_ALERTS} of ${alerts.length}` : ""}`;
  return exhibitCard(title, alertsTable(alerts.toReversed(), MOST_ALERTS));
}

export async function historyView(context: CurveContext): Promise<ViewContent> {
  const { curve, lastDate } = context.summary;
  const { spread, refusal } = chosenSpread(context);
  const { kind, name, control } = kindChoice(context);
  const period = periodChoice(context, lastDate);
  const [{ dates, series }, moves, all] = await Promise.all([
    get<Reply<"seriesSchema">>(curvePath(curve, "series"), { ...period.range, kind, rates: spread.label }),
    get<Reply<"movesSchema">>(curvePath(curve, "moves"), { ...period.range, kind }),
    getAll<Alert>(curvePath(curve, "alerts"), period.range),
  ]);

  const alerts = all.filter(isMarketAlert);
  const cards =
    dates.length === 0
      ? card("Nothing here", quiet("The curve has no day in this period."))
      : [
          rateCard(titleOf(spread, name), dates, firstOf(series), period.axisOver(dates), alerts),
          movesCard(moves, period.axisOver(moves.dates)),
          alertsCard(alerts),
        ];
  return {
    controls: [control, historyTabs(curve, "history")],
    implied: period.range.to ? { to: period.range.to } : {},
    body: [
      box("bar spread", box("bar", rateControls(context, spread)), period.control),
      refusal && notice(refusal),
      box("stack", cards),
    ],
  };
}
