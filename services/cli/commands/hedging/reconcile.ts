import { readSource } from "../../../../infra/system/files.ts";
import { readHoldings } from "../../../../shared/loaders/books/holdings.ts";
import { latestRiskOf, whyNoRisk } from "../../../../shared/pipeline/queries/book-risk.ts";
import { pendingChanges, storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import { reconcile as compare, isBreak } from "../../../../shared/rates/hedging/reconcile.ts";
import { counted, reconciliationSection } from "../../../../shared/reports/fills.ts";
import { leftOutSections } from "../../../../shared/reports/risk.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { note, print, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { curveOfBook, type StoredBookFlags } from "./stored-book.ts";

interface ReconcileFlags extends StoredBookFlags {
  readonly holdingsColumns?: string;
  readonly holdingsSheet?: string;
  readonly dateFormat?: string;
}

export function reconcile(file: string, flags: ReconcileFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { store, config } = pipeline;
    const { book } = flags;
    const curve = await curveOfBook(pipeline, flags);
    const latest = await latestRiskOf(store, curve, book);
    if (!latest) throw new InputError(await whyNoRisk(store, curve, book));

    const entry = config.books.find(({ id }) => id === book);
    const {
      positions,
      leftOut,
      date: fileDate,
      notes,
    } = await readHoldings(await readSource(file), {
      columns: flags.holdingsColumns ?? entry?.holdingsColumns,
      sheet: flags.holdingsSheet,
      dateFormat: flags.dateFormat ?? entry?.dateFormat,
      market: entry?.market,
    });
    const { date } = latest.risk;
    for (const text of notes) note(`note: ${text}`);
    if (fileDate && fileDate < date)
      note(`note: the file is of ${fileDate}, and the book of ${date}. Trades between them show as breaks.`);

    const changes = await pendingChanges(store, await storedList(store, curve, book, date));
    const rows = compare(latest.risk.positions, changes, positions);
    const breaks = rows.filter(isBreak).length;
    if (flags.json) return printJson({ date, fileDate: fileDate ?? null, breaks, rows, leftOut });
    printSections([reconciliationSection(date, rows), ...leftOutSections(leftOut)]);
    const cure = " Record the missing fills, or make this file the book's holdings.";
    print(`${breaks === 0 ? "No breaks." : `${counted(breaks, "break")}.${cure}`} Cash is not compared.`);
  });
}
