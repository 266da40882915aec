import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { printJson } from "../../output/output.ts";
import { type BookFlags, bookFromFlags } from "./book-flags.ts";
import { loadMarketData } from "./market-data.ts";
import { printStatement } from "./print-statement.ts";

/** About a year of trading days. */
const SHORTEST_WINDOW = 250;

export async function hedge(files: readonly string[], flags: BookFlags): Promise<void> {
  const book = await bookFromFlags(flags);
  const window = Math.max(flags.window, SHORTEST_WINDOW);
  // Today's hedge needs decays over one window only, and their refits need one more before them.
  const days = await loadMarketData(files, flags, { book, strategies: [book.strategy], daysWithDecay: 2 * window });

  const statement = hedgeToday(book, days, book.holdings, window);
  if (flags.json) printJson(statement);
  else printStatement(statement);
}
