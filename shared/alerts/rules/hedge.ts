import * as z from "zod";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import { isOfWatchedBook } from "../../rates/hedging/watched.ts";
import { bookOfSubject, type Finding, rounded } from "../finding.ts";
import { defineRule } from "../rule.ts";

const DEFAULT_LARGEST_ERROR = 3;

function faultOf({ book, date, fault, report }: HedgeMessage): Finding | undefined {
  if (!fault) return undefined;
  return {
    date,
    subject: `fault/${book}`,
    severity: "critical",
    lasting: true,
    text: `Book ${book} ${report === null ? "has no figures for the day" : "could not be rebalanced"}, and its positions stay. ${fault}`,
    details: { book },
  };
}

function largeError(message: HedgeMessage, limit: number): Finding | undefined {
  const { book, date, realisedError, size } = message;
  if (isOfWatchedBook(message) || realisedError === null || Math.abs(realisedError) <= limit) return undefined;
  const verb = realisedError < 0 ? "lost" : "gained";
  const percent = Math.abs(realisedError);
  const money = Math.round((percent * size) / 100);
  return {
    date,
    subject: `error/${book}`,
    severity: "warning",
    lasting: false,
    text:
      `Book ${book} ${verb} ${percent.toFixed(2)}% of its value (about ${money}) despite its hedge; ` +
      `the limit is ${limit}%.`,
    details: { book, value: rounded(realisedError), limit },
  };
}

function largeDrift({ book, date, drift, rebalanced }: HedgeMessage, limit: number | undefined): Finding | undefined {
  if (rebalanced || drift === null || limit === undefined || drift <= limit) return undefined;
  return {
    date,
    subject: `drift/${book}`,
    severity: "warning",
    lasting: true,
    text: `Book ${book} has drifted from its target by ${drift.toFixed(2)} of its duration; the limit is ${limit}.`,
    details: { book, value: rounded(drift), limit },
  };
}

export const hedge = defineRule({
  settings: z
    .strictObject({
      maximumError: z.number().positive().describe("One day's realised error, in percent of the book. Default: 3."),
      maximumDrift: z
        .number()
        .positive()
        .describe("The share of the book's duration that is left untraded. Default: none."),
    })
    .partial(),

  onHedge(message, { maximumError = DEFAULT_LARGEST_ERROR, maximumDrift }) {
    const { book, date, live } = message;
    const findings = [faultOf(message), largeError(message, maximumError), largeDrift(message, maximumDrift)];
    return {
      date,
      holding: findings.filter((finding) => finding !== undefined),
      covers: (subject) => bookOfSubject(subject) === book,
      isHistory: !live,
      endReason: `Book ${book} is in order again.`,
    };
  },
});
