// A live book's losses and limits, in money.

import * as z from "zod";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import { fromCurveMove } from "../../rates/risk/profit-parts.ts";
import type { RiskReport } from "../../rates/risk/risk-report.ts";
import type { Limits } from "../../rates/risk/risk-settings.ts";
import { money, percentage } from "../../reports/page.ts";
import { percentLabel } from "../../util/format.ts";
import { bookOfSubject, type Finding, rounded } from "../finding.ts";
import { defineRule } from "../rule.ts";

const CRITICAL_OVER_VALUE_AT_RISK = 2;

interface LimitCheck {
  readonly label: string;
  /** Of one column of the report. */
  measure(figures: Pick<RiskReport, "valueAtRisk" | "dv01" | "hedgeRatio">): number | null;
  isPassed(value: number, limit: number): boolean;
  show(value: number): string;
}

const isAbove = (value: number, limit: number) => value > limit;
const ratio = (share: number) => percentage(share, 1);

const LIMIT_CHECKS: Readonly<Record<keyof Limits, LimitCheck>> = {
  valueAtRisk: { label: "value at risk", measure: ({ valueAtRisk }) => valueAtRisk, isPassed: isAbove, show: money },
  dv01: {
    label: "DV01",
    measure: ({ dv01 }) => dv01,
    isPassed: (value, limit) => Math.abs(value) > limit,
    show: money,
  },
  minHedgeRatio: {
    label: "hedge ratio",
    measure: ({ hedgeRatio }) => hedgeRatio,
    isPassed: (value, limit) => value < limit,
    show: ratio,
  },
  maxHedgeRatio: { label: "hedge ratio", measure: ({ hedgeRatio }) => hedgeRatio, isPassed: isAbove, show: ratio },
};

function breachOf({ book, date, observation }: HedgeMessage, report: RiskReport): Finding[] {
  const { breached, explained, statedValueAtRisk: stated, level, record } = report;
  if (!breached || !explained || stated === null) return [];
  const loss = -fromCurveMove(explained);
  const text =
    `Book ${book} lost ${money(loss)} on the curve's move, more than its ${percentLabel(level)} value at risk of ` +
    `${money(stated)}. That has happened on ${record.breaches} of ${record.days} days.`;
  const severity = loss > CRITICAL_OVER_VALUE_AT_RISK * stated ? "critical" : "warning";
  const details = { book, value: Math.round(loss), limit: Math.round(stated) };
  return [
    { date, subject: `loss/${book}`, severity, lasting: false, text, details, observation: observation ?? undefined },
  ];
}

function unvaluedRows({ book, date }: HedgeMessage, { unvalued: { count, face } }: RiskReport): Finding[] {
  if (count === 0) return [];
  const text =
    `Book ${book} has holdings that cannot be valued, and are in none of its figures: ${count}, with a face of ` +
    `${money(face)}. Its risk report says why.`;
  return [
    { date, subject: `unvalued/${book}`, severity: "warning", lasting: true, text, details: { book, value: face } },
  ];
}

function passedLimits({ book, date, limits = {}, trades }: HedgeMessage, report: RiskReport): Finding[] {
  return Object.entries(LIMIT_CHECKS).flatMap(([name, { label, measure, isPassed, show }]): Finding[] => {
    const limit = limits[name as keyof Limits];
    const value = measure(report);
    if (limit === undefined || value === null || !isPassed(value, limit)) return [];

    const afterTrades = report.proposed && trades.length > 0 ? measure(report.proposed) : null;
    const outlook = afterTrades === null ? "" : ` The day's trades take it to ${show(afterTrades)}.`;
    const text = `Book ${book} has a ${label} of ${show(value)}, and its limit is ${show(limit)}.${outlook}`;
    const details = { book, value: rounded(value), limit };
    return [{ date, subject: `${name}/${book}`, severity: "warning", lasting: true, text, details }];
  });
}

export const risk = defineRule({
  settings: z.strictObject({}),

  onHedge(message) {
    const { book, date, live, report } = message;
    // On a day without figures, nothing is known to have ended.
    if (!live || !report) return undefined;
    return {
      date,
      holding: [...breachOf(message, report), ...passedLimits(message, report), ...unvaluedRows(message, report)],
      covers: (subject) => bookOfSubject(subject) === book,
      endReason: `Book ${book} is no longer in that state, by its present limits and holdings.`,
    };
  },
});
