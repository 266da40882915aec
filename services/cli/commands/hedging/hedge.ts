import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { note, printJson } from "../../output/output.ts";
import { type BookFlags, bookFromFlags } from "./book-flags.ts";
import { loadHedgeData } from "./market-data.ts";
import { printStatement } from "./print-statement.ts";

export async function hedge(files: readonly string[], flags: BookFlags): Promise<void> {
  const book = await bookFromFlags(flags);
  const { days, window } = await loadHedgeData(files, flags, book);
  const statement = hedgeToday(book, days, book.holdings, window);
  for (const text of statement.notes) note(`note: ${text}`);
  if (flags.json) printJson(statement);
  else printStatement(statement);
}
