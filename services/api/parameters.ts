// The parameters of paths and queries that several routes share.
import * as z from "zod";
import { dateSchema, nameSchema } from "../../shared/rates/curves/fields.ts";
import { parseMaturities } from "../../shared/rates/curves/maturity.ts";
import { parseTenors } from "../../shared/rates/curves/tenor.ts";
import { messageOf } from "../../shared/util/errors.ts";

export const curveParams = z.object({ curve: nameSchema });
export const bookParams = curveParams.extend({ book: nameSchema });
export const shortText = z.string().max(200);

export const dateRange = { from: dateSchema.optional(), to: dateSchema.optional() };

/** A whole number from 1 up. */
export function countParameter({ usual, most }: { usual: number; most: number }) {
  return z.coerce.number().int().min(1).max(most).default(usual);
}

export const formatParameter = z
  .enum(["json", "csv", "csv-bom"])
  .optional()
  .describe("Default: by the Accept header. csv-bom starts with a byte order mark, for a file to be opened in Excel.");

/** For a route that takes nothing else. */
export const formatQuery = z.object({ format: formatParameter });

/** For a table that is paged by its keys. */
export const pageQuery = z.object({
  from: shortText.optional(),
  limit: countParameter({ usual: 100, most: 1000 }),
  format: formatParameter,
});

/** The number of days in a series. One page holds about 80 years. */
export const seriesLimit = countParameter({ usual: 20_000, most: 20_000 });

export const levelParameter = z.coerce
  .number()
  .min(0.01)
  .max(0.999)
  .default(0.8)
  .describe("The probability within the bands.");

/** A comma-separated list, as `parse` reads it. */
function listParameter<Item>(parse: (text: string) => Item[]) {
  return z
    .string()
    .max(4000)
    .transform((text, context) => {
      try {
        return parse(text);
      } catch (error) {
        context.addIssue({ code: "custom", message: messageOf(error) });
        return z.NEVER;
      }
    })
    .optional();
}

export const tenorsParameter = listParameter(parseTenors).describe("As 3M,2Y,15Y.");
export const maturitiesParameter = listParameter(parseMaturities).describe("Tenors and dates, as 15Y,2030-06-30.");
