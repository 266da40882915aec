import { hash } from "node:crypto";

/** A short name for a JSON value: the same content has the same name on every machine and in every run. */
export function digest(value: unknown): string {
  return hash("sha256", JSON.stringify(value), "hex").slice(0, 12);
}
