import { createHash } from "node:crypto";

/** A short name for a JSON value: the same content has the same name on every machine and in every run. */
export function digest(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
}
