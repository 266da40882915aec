import type { z } from "zod";
import { firstOf } from "../util/collections.ts";
import { InputError } from "../util/errors.ts";

/** Throws an InputError that names the option at fault. */
export function parsedOptions<Schema extends z.ZodType>(schema: Schema, options: unknown): z.output<Schema> {
  const { data, error } = schema.safeParse(options);
  if (!error) return data;
  const { path, message } = firstOf(error.issues);
  throw new InputError(`${path.join(".") || "options"}: ${message}.`);
}
