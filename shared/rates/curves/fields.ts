// Schemas of the values that messages, requests and the configuration have in common.
import * as z from "zod";
import { messageOf } from "../../util/errors.ts";
import { isIsoDate } from "../dates/dates.ts";
import { parseTenor } from "./tenor.ts";

export const dateSchema = z
  .string({ error: "expected a date as YYYY-MM-DD" })
  .refine(isIsoDate, "expected a real date as YYYY-MM-DD")
  .meta({ format: "date" });

/** `10Y`, `3M` or a number of years. */
export const tenorSchema = z.union([z.string(), z.number()]).transform((text, context) => {
  try {
    return parseTenor(text) as number;
  } catch (error) {
    context.addIssue({ code: "custom", message: messageOf(error) });
    return z.NEVER;
  }
});

/** A name that a user chooses: any printable text. */
export const nameSchema = z
  .string()
  .min(1, "a name cannot be empty")
  .max(100, "a name has at most 100 characters")
  .refine((name) => !/[\p{Cc}\p{Cs}]/u.test(name), "a name cannot hold control characters")
  .refine((name) => name !== "." && name !== "..", "a name cannot be . or .., which URLs drop");
