import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { toBasisPoints } from "../../../../shared/rates/curves/units.ts";
import { GAS_CURVE_ID } from "../../../../shared/rates/models/families/gas-curve/id.ts";
import { DEFAULT_EXTRAPOLATION } from "../../../../shared/rates/pricing/extrapolation.ts";
import type { CurveQuestion } from "../../../../shared/rates/reading/curve-question.ts";
import type { CurveReport } from "../../../../shared/rates/reading/curve-report.ts";
import { fixed } from "../../../../shared/reports/page.ts";
import { print } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";

const MOST_LISTED = 8;

function termsText({ compounding, frequency, forwardPeriod }: CurveReport): string {
  const coupons = frequency === 1 ? "1 coupon" : `${frequency} coupons`;
  const forwards = forwardPeriod === 0 ? "are instantaneous" : `run for ${tenorLabel(forwardPeriod)} from each point`;
  return `Zero and forward rates have ${compounding} compounding, and par rates ${coupons} a year. Forwards ${forwards}.`;
}

function smithWilsonText(question: CurveQuestion): string {
  const { ultimateForward = DEFAULT_EXTRAPOLATION.ultimateForward, alpha = DEFAULT_EXTRAPOLATION.alpha } = question;
  const start = question.lastLiquidPoint === undefined ? "the last quote" : tenorLabel(question.lastLiquidPoint);
  return `Past ${start}, Smith-Wilson leads to a forward rate of ${ultimateForward}%, with an alpha of ${alpha}.`;
}

function richCheapText({ richCheap }: CurveReport): string | undefined {
  if (richCheap.every(({ usual }) => usual === null)) return undefined;
  const unusual = richCheap.flatMap(({ tenor, spread, usual, verdict }) =>
    verdict
      ? `${tenorLabel(tenor)} is ${verdict}: its spread to a smooth fit is ${fixed(spread, 1)} bp, and usually ${fixed(usual, 1)}.`
      : [],
  );
  if (unusual.length === 0) return "No quote is unusually rich or cheap.";
  const rest = unusual.length > MOST_LISTED ? [`--json lists ${unusual.length - MOST_LISTED} more.`] : [];
  return [...unusual.slice(0, MOST_LISTED), ...rest].join("\n");
}

export function printCurve(report: CurveReport, question: CurveQuestion): void {
  const { date, model, points, volatility } = report;
  const rows = points.map((point) => [
    point.date ?? tenorLabel(point.years),
    ...[point.years, point.zero, point.par, point.forward].map((value) => fixed(value, 3)),
    fixed(point.discount, 6),
    point.source,
  ]);
  const headings = ["at", "years", "zero", "par", "forward", "discount", "source"];
  printSections([{ title: `The curve of ${date} by ${model}, in percent`, headings, rows }]);

  print(termsText(report));
  if (model !== GAS_CURVE_ID)
    print(`These are the rates of ${model}, which can differ from the quote at a quoted tenor.`);
  if (question.extrapolation === "smith-wilson") print(smithWilsonText(question));
  if (model === GAS_CURVE_ID && volatility !== null)
    print(`Volatility: the quotes' next move is expected to be ${fixed(toBasisPoints(volatility), 1)} bp.`);
  const richCheap = richCheapText(report);
  if (richCheap) print(richCheap);
}
