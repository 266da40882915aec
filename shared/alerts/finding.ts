import * as z from "zod";
import type { IsoDate } from "../rates/dates/dates.ts";

export const severitySchema = z.enum(["warning", "critical"]);

const bookEffectSchema = z.object({
  book: z.string(),
  change: z.number().describe("In money."),
  estimated: z.boolean().describe("True until the book's own report of that day replaces it."),
});
export type BookEffect = z.infer<typeof bookEffectSchema>;

export const detailsSchema = z
  .object({
    moves: z
      .array(z.object({ tenor: z.number(), change: z.number() }))
      .readonly()
      .describe("Each quote's change since the observation before, in bp."),
    shape: z.enum(["level", "slope", "curvature", "local"]).describe("What explains most of the move."),
    tenors: z.array(z.number()).readonly().describe("The tenors that were set aside."),
    model: z.string(),
    book: z.string(),
    value: z.number().describe("What the rule measured."),
    limit: z.number().describe("What that had to pass."),
    books: z.array(bookEffectSchema).readonly().describe("What the day's move did to each live book on the curve."),
  })
  .partial();
export type Details = z.infer<typeof detailsSchema>;

/** What a rule has to say. With the curve and the rule, its date and subject name the alert. */
export interface Finding {
  readonly date: IsoDate;
  readonly subject: string;
  readonly severity: z.infer<typeof severitySchema>;
  /** Sentences for a reader who has been told the curve and the date. */
  readonly text: string;
  readonly details: Details;
  /** A condition stays open until it ends. An event is over when it is raised. */
  readonly lasting: boolean;
  readonly observation?: string | undefined;
  readonly parameterVersion?: string;
}

/** What names a finding among those of its curve and rule. */
export type FindingKey = Pick<Finding, "date" | "subject">;

/** To three significant digits: 4.27, 42.7, 427. */
export const rounded = (value: number): number => Number(value.toPrecision(3));

/** A subject about a book is the kind of finding, a slash, and the book's id. */
export const bookOfSubject = (subject: string): string => subject.slice(subject.indexOf("/") + 1);
