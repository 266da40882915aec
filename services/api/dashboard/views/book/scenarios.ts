// What shifts of the curve would do to a book: the standard ones, and the user's own.
import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import type { ScenarioResult } from "../../../../../shared/rates/risk/exposure.ts";
import type { RiskFigures } from "../../../../../shared/rates/risk/risk-figures.ts";
import type { RiskReport } from "../../../../../shared/rates/risk/risk-report.ts";
import { bookPath, get, refusalOf } from "../../client.ts";
import { exhibitCard } from "../../elements/card.ts";
import { gain } from "../../elements/cells.ts";
import { form, input } from "../../elements/controls.ts";
import { notice, quiet } from "../../elements/dom.ts";
import { table, textColumn } from "../../elements/table.ts";
import type { ViewContext } from "../../view.ts";
import { type Measure, sideColumns } from "./figures.ts";

const STANDARD_NAMES = new Map([
  ["up400", "Rates +400 bp"],
  ["down400", "Rates -400 bp"],
  ["steepening", "Steeper (Basel)"],
  ["flattening", "Flatter (Basel)"],
]);
const TWO_DATES = /^(\d{4}-\d\d-\d\d)\s*(?:to|\.\.)\s*(\d{4}-\d\d-\d\d)$/;

const labelOf = (name: string) => STANDARD_NAMES.get(name) ?? name.replace(/^shift (.*)/, "Shift $1 bp");

/** The scenario that the address names, or why it has no result. */
export async function readOwnScenario({ settings }: ViewContext, hedge: HedgeMessage) {
  const typed = settings.get("scenario")?.trim();
  if (!typed) return undefined;
  const [, from, to] = TWO_DATES.exec(typed) ?? [];
  try {
    return await get<ScenarioResult>(bookPath(hedge, "scenario"), from ? { from, to } : { shift: typed });
  } catch (error) {
    return refusalOf(error, "shift");
  }
}

/** The report's own scenarios are stresses. A desk asks first about 100 bp. */
export function readEverydayScenarios(hedge: HedgeMessage): Promise<ScenarioResult[]> {
  const read = async (shift: string) => {
    const result = await get<ScenarioResult>(bookPath(hedge, "scenario"), { shift });
    return { ...result, name: `Rates ${shift} bp` };
  };
  return Promise.all(["+100", "-100"].map(read));
}

function ownMeasure(report: RiskReport, result: ScenarioResult): Measure {
  function of(figures: RiskFigures) {
    if (figures === report.liabilities) return result.liabilities;
    return figures === report.proposed ? result.proposed : result.held;
  }
  return { label: labelOf(result.name), of, format: gain, isAdditive: true };
}

function scenarioForm({ settings, changeSettings }: ViewContext) {
  const placeholder = "50   or   2Y:-25,30Y:50   or   2020-03-06 to 2020-03-09";
  const field = input("Your own scenario", settings.get("scenario") ?? "", { className: "grow", placeholder });
  return [
    form("Try", field, () => changeSettings({ scenario: field.value.trim() || null })),
    quiet("Try your own: a shift in bp, shifts by tenor, or the move between two past dates."),
  ];
}

/** Only the latest day's positions are kept, so only that day can be asked about further scenarios. */
interface LatestScenarios {
  readonly context: ViewContext;
  readonly everyday: readonly ScenarioResult[];
  readonly own: ScenarioResult | string | undefined;
}

export function scenariosCard(hedge: HedgeMessage, report: RiskReport, latest?: LatestScenarios) {
  const measures = report.scenarios.map(
    ({ name }, i): Measure => ({
      label: labelOf(name),
      of: ({ scenarios }) => scenarios[i]?.change,
      format: gain,
      isAdditive: true,
    }),
  );
  const { context, everyday = [], own } = latest ?? {};
  measures.unshift(...everyday.map((result) => ownMeasure(report, result)));
  if (typeof own === "object") measures.push(ownMeasure(report, own));
  return exhibitCard(
    "Gain if the curve moved at once",
    table(measures, [textColumn("Scenario", ({ label }) => label), ...sideColumns(hedge, report)]),
    typeof own === "string" && notice(own),
    context && scenarioForm(context),
  );
}
