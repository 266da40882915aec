// A book's risk in money, in the report's three columns.

import type { RiskFigures } from "../../../../shared/rates/risk/risk-figures.ts";
import type { RiskReport } from "../../../../shared/rates/risk/risk-report.ts";
import { percentLabel } from "../../../../shared/util/format.ts";
import { notice, quiet, table, textColumn, wideCard } from "../dom.ts";
import { fixed, signed } from "../format.ts";

const inPercent = (share: number | null) => fixed(share && 100 * share, 1);

const ROWS: Record<string, (figures: RiskFigures) => string> = {
  Value: ({ value }) => fixed(value, 0),
  "Rates +1 bp (DV01)": ({ dv01 }) => signed(dv01, 0),
  "Value at risk": ({ valueAtRisk }) => fixed(valueAtRisk, 0),
  "Expected shortfall": ({ expectedShortfall }) => fixed(expectedShortfall, 0),
  "Hedge ratio, %": ({ hedgeRatio }) => inPercent(hedgeRatio),
  "Assets over liabilities, %": ({ fundingRatio }) => inPercent(fundingRatio),
};

export function valueAtRiskCard(report: RiskReport) {
  const { date, level, horizon, liabilities, proposed, record, unvalued } = report;
  const columns = Object.entries({ "Liabilities alone": liabilities, Held: report, "After the trades": proposed });
  const shown = columns.flatMap(([heading, figures]) => (figures ? { heading, figures } : []));
  const rows = Object.entries(ROWS).map(([label, cell]) => [label, ...shown.map(({ figures }) => cell(figures))]);
  const period = horizon === 1 ? "one observation" : `${horizon} observations`;
  return wideCard(
    `Value and risk at the close of ${date}`,
    unvalued.count > 0 &&
      notice(
        `Rows of the holdings that are in no figure: ${unvalued.count}, with a face of ${fixed(unvalued.face, 0)}.`,
      ),
    table([textColumn(""), ...shown.map(({ heading }) => heading)], rows),
    quiet(
      `The value at risk is at ${percentLabel(level)}, over ${period}. ` +
        `The one-day figure was breached on ${record.breaches} of ${record.days} days.`,
    ),
  );
}
