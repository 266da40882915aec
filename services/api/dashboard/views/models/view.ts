// A model's factors, its refits, and the forecast.
import type { Alert } from "../../../../../shared/alerts/messages.ts";
import type { ParameterVersion } from "../../../../../shared/messages/messages.ts";
import { GAS_CURVE_ID } from "../../../../../shared/rates/models/families/gas-curve/id.ts";
import { firstOf } from "../../../../../shared/util/collections.ts";
import { curvePath, get, getAll, type Reply } from "../../client.ts";
import { card, wide } from "../../elements/card.ts";
import { select } from "../../elements/controls.ts";
import { box, link, quiet } from "../../elements/dom.ts";
import { type CurveContext, firstAvailable, linkTo, type ViewContent } from "../../view.ts";
import { isMarketAlert } from "../../words/alerts.ts";
import { historyTabs } from "../history/tabs.ts";
import { lateCard } from "../late-card.ts";
import { periodChoice } from "../period.ts";
import { forecastCard } from "./forecast.ts";
import { parameterPathCard } from "./parameter-path.ts";
import { isAccepted, refitsCard } from "./refits.ts";
import { stateCards } from "./state-charts.ts";

function introduction(curve: string, model: string) {
  if (model === GAS_CURVE_ID)
    return "This is the model that books are valued on. Its curve passes through every quote, and estimates the missing ones.";
  const toCurve = link(linkTo("curve", curve, { model }), "See its curve");
  return [`${model} is a model of a few factors, which can miss the quotes. `, toCurve, "."];
}

export async function modelsView(context: CurveContext): Promise<ViewContent> {
  const { summary, settings, changeSettings } = context;
  const { curve, models } = summary;
  const model = firstAvailable(models, settings.get("model"), GAS_CURVE_ID) ?? firstOf(models);
  const period = periodChoice(context, summary.lastDate);
  const [history, alerts, status, versions, forecast] = await Promise.all([
    get<Reply<"historySchema">>(curvePath(curve, "history"), { model, ...period.range }),
    getAll<Alert>(curvePath(curve, "alerts"), period.range),
    get<Reply<"statusSchema">>(curvePath(curve)),
    getAll<ParameterVersion>(curvePath(curve, "parameters"), { model, ...period.range, limit: 2000 }),
    // The server may first have to start a thread for it.
    lateCard("Forecast", forecastCard(context)),
  ]);

  // A rebuild starts a new generation, and the refits before it no longer count.
  const refits = versions.filter(({ generation }) => generation === status.generation);
  const modelStatus = status.models.find((candidate) => candidate.model === model);
  const charts =
    history.dates.length > 0
      ? stateCards(history, period.axisOver(history.dates), alerts.filter(isMarketAlert))
      : wide(card("Nothing here", quiet("The model has no day in this period.")));

  const options = models.map((id) => [id, id === GAS_CURVE_ID ? `valuation (${id})` : id] as const);
  return {
    subheading: introduction(curve, model),
    controls: historyTabs(curve, "models"),
    implied: period.range.to ? { model, to: period.range.to } : { model },
    body: [
      box(
        "bar spread",
        select("Model", options, model, (chosen) => changeSettings({ model: chosen })),
        period.control,
      ),
      box(
        "cards",
        charts,
        modelStatus && refitsCard(curve, modelStatus, refits),
        box("stack", forecast, parameterPathCard(context, refits.filter(isAccepted))),
      ),
    ],
  };
}
