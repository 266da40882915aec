// From a message's text to its checked value.
import * as z from "zod";
import { InputError } from "../util/errors.ts";
import { header } from "./messages.ts";

/** Throws an InputError that names the field at fault. */
export function decode<Message>(schema: z.ZodType<Message>, text: string): Message {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new InputError("The message is not JSON.");
  }
  const result = schema.safeParse(json);
  if (result.success) return result.data;
  const faults = result.error.issues
    .slice(0, 3)
    .map(({ path, message }) => `${path.join(".") || "message"}: ${message}`);
  throw new InputError(`${faults.join("; ")}.`);
}

const noticeSchema = z.object(header);

/** For a message that only says that the store has news of its curve. */
export const decodeNotice = (text: string) => decode(noticeSchema, text);

const actionTypeSchema = z.object({ type: z.string() });

/** Like `decode`, but an action of a type that the schema does not list belongs to another service. */
export function decodeAction<Action>(schema: z.ZodDiscriminatedUnion & z.ZodType<Action>, text: string) {
  const { type } = decode(actionTypeSchema, text);
  const isOwn = schema.options.some((option) => (option as z.ZodObject).shape.type.safeParse(type).success);
  return isOwn ? decode<Action>(schema, text) : undefined;
}
