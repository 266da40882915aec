// What has been filled of a list, and how a custodian's file compares.
import { type Execution, openShares } from "../rates/hedging/filled-trade.ts";
import { isBreak, type ReconciledRow } from "../rates/hedging/reconcile.ts";
import type { Statement } from "../rates/hedging/statement.ts";
import { counted, money, percentage, type Section } from "./page.ts";

interface FilledList {
  readonly hedge: Pick<Statement, "date" | "trades">;
  readonly fills: readonly Execution[];
}

const MOST_NAMED = 5;

/** None where no fill is late, or the list has no trade that could be made twice. */
export function lateFillSentences({
  hedge,
  lateFills,
}: {
  hedge: FilledList["hedge"];
  lateFills: readonly Execution[];
}): string[] {
  if (lateFills.length === 0 || hedge.trades.length === 0) return [];
  const ids = [...new Set(lateFills.map(({ instrument }) => instrument))].join(", ");
  return [
    `The list of ${hedge.date} was made before the fills of ${ids} were known, and may ask for them again. The next close puts that right.`,
  ];
}

/** None for a list without fills. */
export function openTradeSentences({ hedge: { date, trades }, fills }: FilledList): string[] {
  if (fills.length === 0) return [];
  const open = openShares(trades, fills);
  const unlisted = new Set(
    fills
      .filter((fill) => !trades.some(({ instrument }) => instrument === fill.instrument))
      .map(({ instrument }) => instrument),
  );
  const named = open.slice(0, MOST_NAMED).map(({ instrument, share }) => `${percentage(share, 0)} of ${instrument}`);
  const more = open.length > MOST_NAMED ? `, and ${open.length - MOST_NAMED} more that are not whole` : "";

  const sentences: string[] = [];
  const whole =
    open.length < trades.length ? `${counted(trades.length - open.length, "trade")} filled in full, and ` : "";
  if (open.length > 0) sentences.push(`The list of ${date} has ${whole}fills for ${named.join(", ")}${more}.`);
  else if (trades.length > 0) sentences.push(`The list of ${date} is filled in full.`);
  const opposite = open.filter(({ share }) => share < 0).map(({ instrument }) => instrument);
  if (opposite.length > 0) sentences.push(`Check the side: ${opposite.join(", ")} went the other way than the list.`);
  if (unlisted.size > 0) sentences.push(`Traded beside the list of ${date}: ${[...unlisted].join(", ")}.`);
  return sentences;
}

/** The breaks come first. */
export function reconciliationSection(date: string, rows: readonly ReconciledRow[]): Section {
  const ordered = [...rows.filter(isBreak), ...rows.filter((row) => !isBreak(row))];
  return {
    title: `The book after the list of ${date}, against the file`,
    headings: ["status", "our id", "their id", "our face", "their face", "difference"],
    rows: ordered.map(({ status, id, theirId, ours, theirs, difference }) => [
      status,
      id ?? "-",
      theirId ?? "-",
      money(ours),
      money(theirs),
      money(difference),
    ]),
  };
}
