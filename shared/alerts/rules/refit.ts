import * as z from "zod";
import type { BasisPoints } from "../../rates/curves/units.ts";
import { dateOf } from "../../rates/dates/dates.ts";
import { type Finding, rounded } from "../finding.ts";
import { defineRule } from "../rule.ts";

const DEFAULT_LARGEST_SHIFT: BasisPoints = 25;
const DEFAULT_OVERDUE_MINUTES = 60;

const withoutFullStop = (text: string) => text.replace(/\.$/, "");

export const refit = defineRule({
  settings: z
    .strictObject({
      maximumShift: z.number().positive().describe("How far a refit may move its day's curve, in bp. Default: 25."),
      overdueMinutes: z.number().positive().describe("How long a due refit may take. Default: 60."),
    })
    .partial(),

  onRefit({ id, model, asOf, reason, curveShift }, { maximumShift = DEFAULT_LARGEST_SHIFT }) {
    const event = { date: asOf, lasting: false, severity: "warning", parameterVersion: id } as const;
    if (reason !== null) {
      const text = `The refit of ${model} was rejected: ${withoutFullStop(reason)}. It does not go live.`;
      return [{ ...event, subject: `rejected/${model}`, text, details: { model } }];
    }
    if (curveShift === null || curveShift <= maximumShift) return [];
    const text =
      `The refit of ${model} moved the fitted curve by up to ${curveShift.toFixed(1)} bp; the limit is ` +
      `${maximumShift}. It is live: pin the version before to roll it back.`;
    const details = { model, value: rounded(curveShift), limit: maximumShift };
    return [{ ...event, subject: `shift/${model}`, text, details }];
  },

  onClock({ models, newest, now }, { overdueMinutes = DEFAULT_OVERDUE_MINUTES }) {
    const date = dateOf(now);
    const overdueAt = ({ since }: { readonly since: number }) => since + 60_000 * overdueMinutes;
    const holding = Object.entries(models).flatMap(([model, { waiting, fault }]): Finding[] => {
      const condition = { lasting: true, severity: "critical", details: { model } } as const;
      if (fault) {
        const text = `${model} cannot go on: ${withoutFullStop(fault)}.`;
        return [{ ...condition, date: newest ?? date, subject: `fault/${model}`, text }];
      }
      if (!waiting || now.getTime() <= overdueAt(waiting)) return [];
      const text =
        `The refit of ${model} is overdue: it was asked for more than ${overdueMinutes} minutes ago. ` +
        "New days are provisional and hedges wait. Check that the estimator is running.";
      return [{ ...condition, date: waiting.asOf, subject: `overdue/${model}`, text }];
    });
    const deadlines = Object.values(models).flatMap(({ waiting }) => (waiting ? overdueAt(waiting) : []));
    const coming = deadlines.filter((deadline) => deadline >= now.getTime());
    const changesAt = coming.length > 0 ? Math.min(...coming) : undefined;
    return { date, holding, endReason: "The model has caught up.", changesAt };
  },
});
