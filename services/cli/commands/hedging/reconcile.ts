import { readSource } from "../../../../infra/system/files.ts";
import { meansInstrument } from "../../../../shared/loaders/books/broker-names.ts";
import { readHoldings } from "../../../../shared/loaders/books/holdings.ts";
import type { HedgeMessage } from "../../../../shared/messages/hedge-messages.ts";
import { latestRiskOf, whyNoRisk } from "../../../../shared/pipeline/queries/book-risk.ts";
import { booksInForce } from "../../../../shared/pipeline/queries/saved-books.ts";
import { pendingChanges, storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import { reconcile as compare, isBreak } from "../../../../shared/rates/hedging/reconcile.ts";
import type { LeftOut } from "../../../../shared/rates/instruments/security-spec.ts";
import type { Holding } from "../../../../shared/rates/portfolio/positions.ts";
import { reconciliationSection } from "../../../../shared/reports/fills.ts";
import { counted } from "../../../../shared/reports/page.ts";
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
  return withPipeline(flags, { readsOnly: true }, async (pipeline) => {
    const { store, config } = pipeline;
    const { book } = flags;
    const curve = await curveOfBook(pipeline, flags);
    const latest = await latestRiskOf(store, curve, book);
    if (!latest) throw new InputError(await whyNoRisk(store, curve, book));

    const books = await booksInForce(store, config, curve);
    const entry = books.find(({ id }) => id === book);
    const {
      positions,
      leftOut: unvalued,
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

    const list = await storedList(store, curve, book, date);
    const contracts = unvalued.flatMap((row) => contractIn(list.hedge, row) ?? []);
    const leftOut = unvalued.filter((row) => !contractIn(list.hedge, row));
    const rows = compare(latest.risk.positions, await pendingChanges(store, list), [...positions, ...contracts]);
    const breaks = rows.filter(isBreak).length;
    if (flags.json) return printJson({ date, fileDate: fileDate ?? null, breaks, rows, leftOut });
    printSections([reconciliationSection(date, rows), ...leftOutSections(leftOut)]);
    const cure = " Record the missing fills, or make this file the book's holdings.";
    print(`${breaks === 0 ? "No breaks." : `${counted(breaks, "break")}.${cure}`} Cash is not compared.`);
  });
}

/** A custodian names a future, and gives no bond to value it by. Its quantity is mostly in contracts. */
function contractIn({ positions, trades }: HedgeMessage, { id, face }: LeftOut): Holding | undefined {
  const own = [...positions, ...trades].find(({ instrument }) => meansInstrument(id, instrument));
  const security = own?.terms?.security;
  if (security?.type !== "future" || face === null) return undefined;
  const { contractSize } = security;
  return { instrument: security.id, face: Math.abs(face) < contractSize ? face * contractSize : face };
}
