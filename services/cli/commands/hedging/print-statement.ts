import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { TodaysHedge } from "../../../../shared/rates/hedging/hedge-today.ts";
import type { Statement } from "../../../../shared/rates/hedging/statement.ts";
import { fixed, money, percentage, type Section } from "../../../../shared/reports/page.ts";
import { leftOutSections, securitySections } from "../../../../shared/reports/risk.ts";
import { listSentences, tradeSections } from "../../../../shared/reports/trade-list.ts";
import { print, printable } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";

type Risk = Statement["risk"]["before"];

const SCENARIOS = [
  { name: "up400", label: "+400 bp" },
  { name: "down400", label: "-400 bp" },
  { name: "steepening", label: "steepening" },
  { name: "flattening", label: "flattening" },
] as const;
const FACTORS = ["level", "slope", "curvature"];

export function printStatement(statement: TodaysHedge): void {
  const held = [...securitySections(statement.securities), ...leftOutSections(statement.leftOut)];
  printSections([...held, ...positionSections(statement), riskSection(statement), ...tradeSections(statement)]);
  print(printable(listSentences(statement).join("\n")));
  print(
    `Weights and durations are relative to the book's size, ${money(statement.size)}: its flows' present values, without sign.`,
  );
  print(`Gross position ${fixed(statement.gross, 2)} times the book.`);

  const { share, beyond, rule } = statement.extrapolation;
  if (share > 0)
    print(`${percentage(share, 1)} of the value lies past ${tenorLabel(beyond)} and rests on the ${rule} rule.`);
}

/** None where the hedge holds nothing. */
export function positionSections({ date, strategy, positions, trades }: Statement): Section[] {
  if (positions.length === 0) return [];
  const rows = positions.map(({ instrument, weight, value, face, lots, quoted }) => {
    const label = quoted ? instrument : `${instrument} (no quote)`;
    const tradedFace = trades.find((trade) => trade.instrument === instrument)?.face ?? 0;
    return [label, fixed(weight, 4), money(value), money(face), fixed(lots, 0), money(tradedFace)];
  });
  const headings = ["instrument", "weight", "exposure", "face", "lots", "trade (face)"];
  return [{ title: `Positions at the close of ${date}, after the trades of ${strategy}`, headings, rows }];
}

function riskSection({ risk: { before, after }, keyTenors }: Statement): Section {
  const row = (label: string, cell: (risk: Risk) => string) => [label, cell(before), cell(after)];

  const scenarioRows = SCENARIOS.map(({ name, label }) =>
    row(`change at ${label}`, (risk) => money(risk.scenarios[name])),
  );
  const factorRows = FACTORS.map((name, i) => row(`${name} duration`, (risk) => fixed(risk.factorDurations[i], 2)));
  const keyRateRows = keyTenors
    .map((tenor, i) => row(`key-rate duration ${tenorLabel(tenor)}`, (risk) => fixed(risk.keyRateDurations[i], 2)))
    .filter(([, unhedged, hedged]) => Number(unhedged) !== 0 || Number(hedged) !== 0);

  return {
    title: "Risk",
    headings: ["", "unhedged", "hedged"],
    rows: [
      row("present value", (risk) => money(risk.presentValue)),
      row("daily volatility, %", (risk) => fixed(risk.volatility, 3)),
      row("change at +1 bp (DV01)", (risk) => money(risk.dv01)),
      ...scenarioRows,
      ...factorRows,
      ...keyRateRows,
    ],
  };
}
