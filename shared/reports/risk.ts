// A book's risk as tables and sentences.

import { total } from "../math/statistics.ts";
import { tenorLabel } from "../rates/curves/tenor.ts";
import { toBasisPoints } from "../rates/curves/units.ts";
import type { BookRisk, PastDay, RiskWithHistory } from "../rates/hedging/risk-today.ts";
import type { LeftOut } from "../rates/instruments/security-spec.ts";
import type { PositionTerms } from "../rates/portfolio/position-lines.ts";
import type { PositionRisk } from "../rates/risk/position-risk.ts";
import type { ExplainedProfit } from "../rates/risk/profit-parts.ts";
import type { RiskFigures } from "../rates/risk/risk-figures.ts";
import type { RiskReport } from "../rates/risk/risk-report.ts";
import { groupBy } from "../util/collections.ts";
import { percentLabel } from "../util/format.ts";
import { counted, fixed, money, percentage, type Section } from "./page.ts";
import { tradeSections } from "./trade-list.ts";

const MOST_POSITIONS = 25;
const MOST_NAMED = 3;

const STRESS_LABELS: Readonly<Record<string, string>> = { up400: "+400 bp", down400: "-400 bp" };

const PROFIT_PARTS: readonly (readonly [keyof ExplainedProfit, string])[] = [
  ["carry", "carry"],
  ["rollDown", "roll-down"],
  ["level", "level"],
  ["slope", "slope"],
  ["curvature", "curvature"],
  ["rest", "rest of the curve"],
  ["spreads", "spreads"],
  ["costs", "trading costs"],
  ["total", "total"],
];

const ratio = (share: number | null) => (share === null ? "-" : percentage(share, 1));

interface Column {
  readonly heading: string;
  readonly figures: RiskFigures;
}

/** A column that would repeat its neighbour, or hold only zeros, is left out. */
function columnsOf(risk: BookRisk): Column[] {
  const owesAnything = risk.positions.some(({ type }) => type === "liability");
  const holdsAnything = risk.positions.some(({ type }) => type !== "liability");
  const columns: Column[] = [];
  if (owesAnything) columns.push({ heading: "liabilities alone", figures: risk.liabilities });
  if (holdsAnything || !owesAnything) columns.push({ heading: owesAnything ? "with holdings" : "held", figures: risk });
  if (risk.proposed) columns.push({ heading: "after the trades", figures: risk.proposed });
  return columns;
}

export function riskSections(risk: RiskWithHistory): Section[] {
  const columns = columnsOf(risk);
  return [
    ...positionSections(risk.positions),
    ...leftOutSections(risk.leftOut),
    ...tradeSections(risk),
    keyRateSection(risk, columns),
    scenarioSection(risk, columns),
    ...profitSections(risk),
    summarySection(risk, columns),
  ];
}

function summarySection(risk: BookRisk, columns: readonly Column[]): Section {
  const row = (label: string, cell: (figures: RiskFigures) => string) => [
    label,
    ...columns.map(({ figures }) => cell(figures)),
  ];
  const ratioRows = [
    row("hedge ratio, by DV01", ({ hedgeRatio }) => ratio(hedgeRatio)),
    row("assets over liabilities", ({ fundingRatio }) => ratio(fundingRatio)),
  ];
  const measure = `${percentLabel(risk.level)}, ${counted(risk.horizon, "observation")}`;
  const { count, face } = risk.unvalued;
  const without = count > 0 ? `, without the ${counted(count, "row")} left out (face ${money(face)})` : "";
  return {
    title: `Risk at the close of ${risk.date}${without}`,
    headings: ["", ...columns.map(({ heading }) => heading)],
    rows: [
      row("value", ({ value }) => money(value)),
      row("DV01 (change at +1 bp)", ({ dv01 }) => money(dv01)),
      row("convexity (gain at ±100 bp)", ({ convexity }) => money(convexity)),
      ...ratioRows.filter(([, ...cells]) => cells.some((cell) => cell !== "-")),
      row(`value at risk (${measure})`, ({ valueAtRisk }) => money(valueAtRisk)),
      row("expected shortfall", ({ expectedShortfall }) => money(expectedShortfall)),
    ],
  };
}

function keyRateSection({ keyRates }: BookRisk, columns: readonly Column[]): Section {
  const hasQuotes = columns.some(({ figures }) => figures.keyRates.some(({ dv01, quoteDv01 }) => dv01 !== quoteDv01));
  const kinds = hasQuotes ? (["dv01", "quoteDv01"] as const) : (["dv01"] as const);
  const rows = keyRates.map(({ tenor }, k) => [
    tenorLabel(tenor),
    ...kinds.flatMap((kind) => columns.map(({ figures }) => money(figures.keyRates[k]?.[kind]))),
  ]);
  const quoteHeadings = hasQuotes ? columns.map(({ heading }) => `quote: ${heading}`) : [];
  return {
    title: `Key-rate DV01: the change if one zero rate${hasQuotes ? ", or one quote," : ""} rises by 1 bp`,
    headings: ["tenor", ...columns.map(({ heading }) => heading), ...quoteHeadings],
    rows: rows.filter(([, ...cells]) => cells.some((cell) => cell !== "0")),
  };
}

function scenarioSection({ scenarios }: BookRisk, columns: readonly Column[]): Section {
  return {
    title: "Scenarios: the change in value",
    headings: ["", ...columns.map(({ heading }) => heading)],
    rows: scenarios.map(({ name }, i) => [
      STRESS_LABELS[name] ?? name,
      ...columns.map(({ figures }) => money(figures.scenarios[i]?.change)),
    ]),
  };
}

function profitSections({ explained }: RiskReport): Section[] {
  if (!explained) return [];
  const rows = PROFIT_PARTS.map(([part, label]) => [label, money(explained[part])]);
  return [{ title: "Profit since the last close", headings: ["", "profit"], rows }];
}

const TERM_HEADINGS = [
  "id",
  "type",
  "coupon",
  "maturity",
  "face",
  "clean",
  "accrued",
  "yield",
  "duration",
  "spread, bp",
];

function termCells(position: PositionTerms): string[] {
  return [
    position.id,
    position.type,
    fixed(position.coupon, 3),
    position.maturity ?? "-",
    money(position.face),
    fixed(position.cleanPrice, 4),
    fixed(position.accrued, 4),
    fixed(position.yield, 3),
    fixed(position.modifiedDuration, 2),
    fixed(position.spread && toBasisPoints(position.spread), 1),
  ];
}

/** Of a long list, the largest are shown and the rest summed. `sums` are the columns that follow the terms. */
function positionTable<Row extends PositionTerms>(
  positions: readonly Row[],
  sizeOf: (position: Row) => number,
  sums: Readonly<Record<string, (position: Row) => number | null>>,
): Omit<Section, "title"> {
  const isLong = positions.length > MOST_POSITIONS;
  const ordered = isLong ? positions.toSorted((a, b) => sizeOf(b) - sizeOf(a)) : positions;
  const amounts = Object.values(sums);
  const rows = ordered
    .slice(0, MOST_POSITIONS)
    .map((position) => [...termCells(position), ...amounts.map((amountOf) => money(amountOf(position)))]);
  if (isLong) {
    const rest = ordered.slice(MOST_POSITIONS);
    const restSums = amounts.map((amountOf) => rest.map(amountOf).filter((amount) => amount !== null));
    const blanks = TERM_HEADINGS.slice(1).map(() => "");
    rows.push([`${rest.length} more`, ...blanks, ...restSums.map((all) => money(all.length > 0 ? total(all) : null))]);
  }
  return { headings: [...TERM_HEADINGS, ...Object.keys(sums)], rows };
}

function positionSections(positions: readonly PositionRisk[]): Section[] {
  if (positions.length === 0) return [];
  const table = positionTable(positions, ({ dv01 }) => Math.abs(dv01), {
    value: ({ value }) => value,
    DV01: ({ dv01 }) => dv01,
    "share of VaR": ({ valueAtRisk }) => valueAtRisk,
  });
  const title = positions.length > MOST_POSITIONS ? "Positions, by DV01 (--csv lists them all)" : "Positions";
  return [{ title, ...table }];
}

export function securitySections(securities: readonly PositionTerms[]): Section[] {
  if (securities.length === 0) return [];
  const table = positionTable(securities, ({ value }) => Math.abs(value), { value: ({ value }) => value });
  return [{ title: "Held, and hedged together with the liabilities", ...table }];
}

/** A row for each reason. */
export function leftOutSections(leftOut: readonly LeftOut[]): Section[] {
  if (leftOut.length === 0) return [];
  const rows = Array.from(
    groupBy(leftOut, ({ reason }) => reason),
    ([reason, group]) => {
      const faces = group.flatMap(({ face }) => face ?? []);
      const ids = group.slice(0, MOST_NAMED).map(({ id }) => id);
      const more = group.length > MOST_NAMED ? ` and ${group.length - MOST_NAMED} more` : "";
      return [reason, group.length, money(faces.length > 0 ? total(faces) : null), ids.join(", ") + more];
    },
  );
  return [{ title: "Left out of every figure", headings: ["why", "rows", "face", "ids"], rows }];
}

/** A row for each calendar year. */
export function historySection(days: readonly PastDay[], whose: string): Section {
  const years = groupBy(days, ({ date }) => date.slice(0, "YYYY".length));
  const rows = Array.from(years, ([year, ofYear]) => {
    const profits = ofYear.map(({ profit }) => profit);
    const stated = ofYear.flatMap(({ valueAtRisk }) => valueAtRisk ?? []);
    const breaches = ofYear.filter(({ breached }) => breached).length;
    const meanStated = stated.length > 0 ? total(stated) / stated.length : null;
    return [year, ofYear.length, money(total(profits)), money(Math.min(...profits)), money(meanStated), breaches];
  });
  return {
    title: `${whose}, on each past day (--csv lists the days)`,
    headings: ["year", "days", "profit", "worst day", "mean one-day VaR", "breaches"],
    rows,
  };
}

/** How the value at risk has done, or why there is none. */
export function recordSentence({ record, level, valueAtRisk }: RiskReport): string {
  if (valueAtRisk === null) return `The curve's history is too short for a ${percentLabel(level)} value at risk.`;
  if (record.days === 0) return "The value at risk has no record yet.";
  const { from, days, breaches, lastBreach } = record;
  const last = lastBreach ? ` The last was on ${lastBreach}.` : "";
  return (
    `Since ${from}, the curve's move lost more than the value at risk of the close before on ${breaches} of ` +
    `${counted(days, "day")} (${percentage(breaches / days, 1)}, where ${percentLabel(1 - level)} is expected).${last}`
  );
}
