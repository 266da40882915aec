// What a revision of a saved book is made from, and how it differs from the one before.
import type { ParsedDefinition } from "../config/book-definition.ts";

/** The other keys go by their own names. */
const LABELS: Readonly<Record<string, string>> = { liability: "liabilities" };

export function filesOf({ holdings, liabilities = [] }: ParsedDefinition): string[] {
  const parts = [holdings, ...liabilities];
  const names = parts.flatMap((part) => (typeof part === "object" && "name" in part && part.name) || []);
  return [...new Set(names)];
}

function changedKeys(before: object, after: object): string[] {
  const textsOf = (settings: object) =>
    new Map(Object.entries(settings).map(([key, value]) => [key, JSON.stringify(value)]));
  const was = textsOf(before);
  const is = textsOf(after);
  return [...new Set([...was.keys(), ...is.keys()])].filter((key) => was.get(key) !== is.get(key));
}

/** Null where nothing has changed. */
export function changeBetween(before: ParsedDefinition | undefined, after: ParsedDefinition): string | null {
  if (!before) return "The book was created.";
  const keys = changedKeys(before, after).filter((key) => key !== "id" && key !== "curve");
  if (keys.length === 0) return null;
  const terms = changedKeys(before.mandate ?? {}, after.mandate ?? {});
  const labelOf = (key: string) =>
    key === "mandate" && terms.length > 0 ? `mandate (${terms.join(", ")})` : (LABELS[key] ?? key);
  return `Changed ${[...new Set(keys.map(labelOf))].join(", ")}.`;
}
