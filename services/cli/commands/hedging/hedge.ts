import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { recentSavings } from "../../../../shared/rates/hedging/recent-savings.ts";
import { wouldSave } from "../../../../shared/rates/hedging/savings.ts";
import { unvaluedNotes } from "../../../../shared/rates/risk/risk-notes.ts";
import { dealerTable, listSentences } from "../../../../shared/reports/trade-list.ts";
import { savingsSentence } from "../../../../shared/reports/trade-words.ts";
import { checkOneFormat, note, printCsv, printJson } from "../../output/output.ts";
import { type BookFlags, bookFromFlags } from "./book-flags.ts";
import { loadHedgeData } from "./market-data.ts";
import { printStatement } from "./print-statement.ts";

export async function hedge(files: readonly string[], flags: BookFlags & { readonly csv?: boolean }): Promise<void> {
  checkOneFormat(flags);
  const book = await bookFromFlags(flags);
  const { days, window } = await loadHedgeData(files, flags, book);
  const statement = hedgeToday(book, days, window);
  const savings = !flags.strategy && wouldSave(book) ? savingsSentence(recentSavings(book, days)) : undefined;
  for (const text of [...statement.notes, savings]) if (text) note(`note: ${text}`);

  if (flags.json) return printJson(statement);
  if (!flags.csv) return printStatement(statement);
  for (const text of unvaluedNotes(statement.leftOut)) note(`note: ${text}`);
  if (statement.trades.length === 0) note(listSentences(statement).join(" "));
  printCsv(dealerTable(statement));
}
