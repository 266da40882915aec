// Something that keeps the pipeline from doing its job. health/find-problems.ts makes the list.

import * as z from "zod";

interface Kind {
  readonly severity: "warning" | "critical";
  /** Another rule raises an alert for it, so `health` raises none. */
  readonly hasOwnAlert?: true;
}

const KINDS = {
  "store-unavailable": { severity: "critical" },
  "bus-unavailable": { severity: "critical" },
  "bus-replaced": { severity: "critical" },
  "store-warning": { severity: "warning" },
  "service-absent": { severity: "critical" },
  "service-stalled": { severity: "critical" },
  "messages-failing": { severity: "critical" },
  "work-failing": { severity: "critical" },
  "curve-unfiltered": { severity: "critical" },
  "load-held": { severity: "critical" },
  "day-ahead": { severity: "critical" },
  "model-fault": { severity: "critical", hasOwnAlert: true },
  "book-unhedged": { severity: "critical" },
  "book-fault": { severity: "critical", hasOwnAlert: true },
  "configurations-differ": { severity: "critical" },
} satisfies Record<string, Kind>;

export type ProblemKind = keyof typeof KINDS;
export const PROBLEM_KINDS: Readonly<Record<ProblemKind, Kind>> = KINDS;

export const healthProblemSchema = z.object({
  kind: z.enum(Object.keys(KINDS) as [ProblemKind, ...ProblemKind[]]),
  severity: z.enum(["warning", "critical"]),
  service: z.string().optional(),
  curve: z.string().optional(),
  book: z.string().optional(),
  subject: z.string().optional().describe("What else tells it from others of its kind, such as a model."),
  since: z.iso.datetime().nullable().describe("Null where nothing was running to see it begin."),
  message: z.string().describe("What is wrong, and the cure."),
});
export type Problem = z.infer<typeof healthProblemSchema>;

/** A problem as a check states it. `since` is in milliseconds since 1970, and the severity is by default its kind's. */
export interface ProblemFields extends Omit<Problem, "severity" | "since"> {
  readonly severity?: Problem["severity"];
  readonly since?: number | undefined;
}

export function problemOf({ kind, severity, service, curve, book, subject, since, message }: ProblemFields): Problem {
  return {
    kind,
    severity: severity ?? KINDS[kind].severity,
    service,
    curve,
    book,
    subject,
    since: since === undefined ? null : new Date(since).toISOString(),
    message,
  };
}

/** The same for as long as a problem lasts, whoever reports it. */
export function problemKey({ kind, service, curve, book, subject }: Omit<ProblemFields, "since">): string {
  return JSON.stringify([kind, service, curve, book, subject]);
}

/** Text from elsewhere, such as an error's message, ready to be followed by another sentence. */
export const asSentence = (text: string): string => `${text.replace(/\.$/, "")}.`;
