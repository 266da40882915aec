// What a file leaves out, in a few lines.
import { groupBy } from "../util/collections.ts";
import type { LeftOut } from "./formats/left-out.ts";

const MOST_NAMED = 8;

/** One note for each reason. */
export function notesOnLeftOut(leftOut: readonly LeftOut[]): string[] {
  const byReason = groupBy(leftOut, ({ reason }) => reason);
  return Array.from(byReason, ([reason, parts]) => {
    const names = [...new Set(parts.map(({ kind, name }) => (kind === "sheet" ? `the sheet "${name}"` : `"${name}"`)))];
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    return `Left out, since ${reason}: ${names.slice(0, MOST_NAMED).join(", ")}${more}.`;
  });
}
