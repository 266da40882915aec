// A book's value and risk: at a glance, and with its liabilities, holdings and proposed trades side by side.
import type { HedgeMessage } from "../../../../../shared/messages/hedge-messages.ts";
import { tenorLabel } from "../../../../../shared/rates/curves/tenor.ts";
import type { RiskFigures } from "../../../../../shared/rates/risk/risk-figures.ts";
import type { RiskReport } from "../../../../../shared/rates/risk/risk-report.ts";
import { counted, percentLabel } from "../../../../../shared/util/format.ts";
import { chart } from "../../charts/chart.ts";
import type { Line, Tone } from "../../charts/definition.ts";
import { exhibitCard } from "../../elements/card.ts";
import { gain } from "../../elements/cells.ts";
import { badge, box, type Child, figure, h, quiet } from "../../elements/dom.ts";
import { type Column, numberColumn, table, textColumn } from "../../elements/table.ts";
import { compact, type MaybeNumber, money, percent, signed } from "../../format.ts";
import { isHypothetical, riskMeasureText } from "../../words/book.ts";

export interface Measure {
  readonly label: string;
  of(figures: RiskFigures): MaybeNumber;
  format(value: MaybeNumber): Child;
  /** Whether the holdings' part is the book's less the liabilities'. */
  readonly isAdditive: boolean;
}

interface Side {
  readonly heading: string;
  readonly tone: Tone;
  of(measure: Pick<Measure, "of" | "isAdditive">): MaybeNumber;
}

/** A key rate with less than this share of the largest gets no bars. */
const LEAST_SHARE_DRAWN = 0.005;

/** Without liabilities the holdings are the whole book, and without trades nothing comes after. */
function sidesOf({ trades }: HedgeMessage, report: RiskReport): Side[] {
  const { liabilities, proposed } = report;
  const holdings: Side["of"] = ({ of, isAdditive }) => {
    const net = of(report);
    const owed = of(liabilities);
    return isAdditive && typeof net === "number" && typeof owed === "number" ? net - owed : null;
  };
  const now: Side[] =
    liabilities.value === 0 && liabilities.dv01 === 0
      ? [{ heading: "Holdings", tone: "blue", of: ({ of }) => of(report) }]
      : [
          { heading: "Liabilities", tone: "orange", of: ({ of }) => of(liabilities) },
          { heading: "Holdings", tone: "teal", of: holdings },
          { heading: "Net", tone: "blue", of: ({ of }) => of(report) },
        ];
  if (!proposed || trades.length === 0) return now;
  return [...now, { heading: "After the trades", tone: "purple", of: ({ of }) => of(proposed) }];
}

/** Four columns of whole amounts do not fit a phone. */
function measureCell(value: MaybeNumber, { format }: Measure): Child {
  if (typeof value !== "number" || Math.abs(value) < 1000) return format(value);
  return [h("span", { className: "secondary" }, format(value)), h("span", { className: "on-phone" }, compact(value))];
}

export function sideColumns(hedge: HedgeMessage, report: RiskReport): Column<Measure>[] {
  return sidesOf(hedge, report).map(({ heading, of }) => numberColumn<Measure>(heading, of, measureCell));
}

function horizonText({ horizon }: RiskReport): string {
  return horizon === 1 ? "a day" : counted(horizon, "day");
}

export function glanceCard(hedge: HedgeMessage, report: RiskReport) {
  const { limits = {} } = hedge;
  const { explained, value, fundingRatio, hedgeRatio, dv01, valueAtRisk, breached } = report;
  const { minHedgeRatio, maxHedgeRatio } = limits;
  const isOver = (size: MaybeNumber, limit: MaybeNumber) =>
    typeof size === "number" && typeof limit === "number" && size > limit;
  const overLimit = (isBeyond: boolean) => isBeyond && [" ", badge("beyond its limit", "bad")];
  const netName = value < 0 ? "Deficit" : "Surplus";

  const figures = [
    figure(
      "Day's profit",
      [
        gain(explained?.total),
        breached && [" ", badge("beyond the value at risk going into the day", "bad")],
        isHypothetical(hedge) && [" ", badge("hypothetical", "plain")],
      ],
      fundingRatio !== null && "change in assets less liabilities",
    ),
    fundingRatio === null
      ? figure("Value", money(value))
      : figure(netName, money(Math.abs(value)), value < 0 ? "liabilities less assets" : "assets less liabilities"),
    fundingRatio !== null && figure("Funded", percent(fundingRatio), "assets over liabilities"),
    hedgeRatio !== null &&
      figure(
        "Hedged",
        [percent(hedgeRatio), overLimit(isOver(hedgeRatio, maxHedgeRatio) || isOver(minHedgeRatio, hedgeRatio))],
        "of the liabilities' DV01",
      ),
    figure("DV01", [signed(dv01, 0), overLimit(isOver(Math.abs(dv01), limits.dv01))], "gain if all rates rise 1 bp"),
    figure(
      "Value at risk",
      [money(valueAtRisk), overLimit(isOver(valueAtRisk, limits.valueAtRisk))],
      valueAtRisk === null
        ? "needs more history"
        : `${riskMeasureText(report)}${limits.valueAtRisk ? `; limit ${money(limits.valueAtRisk)}` : ""}`,
    ),
  ];
  return h("section", { className: "card wide", ariaLabel: "At a glance" }, box("figures", figures));
}

export function sidesCard(hedge: HedgeMessage, report: RiskReport) {
  const ofNet = (share: (figures: RiskFigures) => MaybeNumber) => (figures: RiskFigures) =>
    figures === report.liabilities ? null : share(figures);
  const measures: Measure[] = [
    { label: "Value", of: ({ value }) => value, format: money, isAdditive: true },
    { label: "DV01", of: ({ dv01 }) => dv01, format: (dv01) => signed(dv01, 0), isAdditive: true },
    { label: "Convexity", of: ({ convexity }) => convexity, format: (amount) => signed(amount, 0), isAdditive: true },
    { label: "Value at risk", of: ({ valueAtRisk }) => valueAtRisk, format: money, isAdditive: false },
    { label: "Expected shortfall", of: ({ expectedShortfall }) => expectedShortfall, format: money, isAdditive: false },
    { label: "Hedged", of: ofNet(({ hedgeRatio }) => hedgeRatio), format: percent, isAdditive: false },
    { label: "Funded", of: ofNet(({ fundingRatio }) => fundingRatio), format: percent, isAdditive: false },
  ];
  const known = measures.filter(({ of }) => typeof of(report) === "number");
  const { share, beyond } = hedge.extrapolation;

  return exhibitCard(
    "Liabilities, holdings and the proposal",
    table(known, [textColumn("Measure", ({ label }) => label), ...sideColumns(hedge, report)]),
    quiet(
      `The value at risk is the loss over ${horizonText(report)} that is exceeded ${percentLabel(1 - report.level)} of the time, and the expected shortfall is the mean loss beyond it. `,
      hedge.positions.length > 0 && "The holdings include the hedge. ",
      "Convexity is what a move of 100 bp adds to the change that the DV01 gives. ",
      hedge.trades.length === 0 && report.proposed && "No trade is proposed. ",
      share >= 0.0005 &&
        `${percent(share)} of the liabilities fall due after ${tenorLabel(beyond)}, where the curve is extrapolated.`,
    ),
  );
}

export function keyRatesCard(hedge: HedgeMessage, report: RiskReport) {
  const sides = sidesOf(hedge, report);
  const rows = report.keyRates.map(({ tenor }, k) => ({
    tenor,
    amounts: sides.map((side) => side.of({ of: ({ keyRates }) => keyRates[k]?.dv01, isAdditive: true }) ?? 0),
  }));
  const sizeOf = ({ amounts }: (typeof rows)[number]) => Math.max(...amounts.map(Math.abs));
  const largest = Math.max(...rows.map(sizeOf));
  // The short end of a long book would take half of the chart, and show nothing.
  const first = Math.max(
    0,
    rows.findIndex((row) => sizeOf(row) >= LEAST_SHARE_DRAWN * largest),
  );

  function chartOf(shown: typeof rows) {
    const lines = sides.map(
      ({ heading, tone }, i): Line => ({
        label: heading,
        tone,
        style: "bars",
        values: shown.map(({ amounts }) => amounts[i] ?? null),
      }),
    );
    return chart({
      x: { kind: "name", values: shown.map(({ tenor }) => tenorLabel(tenor)) },
      unit: "per bp",
      digits: 0,
      height: 250,
      lines,
    });
  }
  const exhibit = { element: chartOf(rows.slice(first)).element, rows: chartOf(rows).rows };
  return exhibitCard(
    "Key-rate DV01",
    exhibit,
    quiet("The gain if the zero rate at one tenor rises 1 bp, and the others stay."),
  );
}
