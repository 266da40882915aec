import { distance } from "fastest-levenshtein";
import { leastBy } from "../math/statistics.ts";

/** ` Did you mean "x"?` when a known name is close to the mistyped one, else nothing. */
export function suggestion(typed: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  // Of two equally close names, one that was merely cut short is the likelier.
  const best = leastBy(known, (name) => distance(typed, name) - (name.startsWith(typed) ? 0.5 : 0));
  const isClose = distance(typed, best) <= Math.max(2, typed.length / 3);
  return isClose ? ` Did you mean "${best}"?` : "";
}
