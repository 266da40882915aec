import { latestRiskOf } from "../../../../shared/pipeline/queries/book-risk.ts";
import { storedList } from "../../../../shared/pipeline/queries/trade-list.ts";
import type { IsoDate } from "../../../../shared/rates/dates/dates.ts";
import { isOfWatchedBook } from "../../../../shared/rates/hedging/watched.ts";
import { unvaluedNotes } from "../../../../shared/rates/risk/risk-notes.ts";
import { lateFillSentences, openTradeSentences } from "../../../../shared/reports/fills.ts";
import { dealerTable, listSentences, tradeSections } from "../../../../shared/reports/trade-list.ts";
import { savingsSentence } from "../../../../shared/reports/trade-words.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { checkOneFormat, note, print, printable, printCsv, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { positionSections } from "./print-statement.ts";
import { curveOfBook, type StoredBookFlags } from "./stored-book.ts";

interface TradesFlags extends StoredBookFlags {
  readonly date?: IsoDate;
  readonly csv?: boolean;
}

export function trades(flags: TradesFlags): Promise<void> {
  checkOneFormat(flags);
  return withPipeline(flags, { readsOnly: true }, async (pipeline) => {
    const curve = await curveOfBook(pipeline, flags);
    const list = await storedList(pipeline.store, curve, flags.book, flags.date);
    const { hedge, fills } = list;
    if (isOfWatchedBook(hedge))
      throw new InputError(`Book "${flags.book}" is only watched. Give it instruments to get trades.`);
    if (hedge.simulated) note("note: this curve is simulated.");
    if (!hedge.live) note(`note: the book goes live on ${hedge.goLive}. This list is history, and no order.`);
    const { risk } = (await latestRiskOf(pipeline.store, curve, flags.book)) ?? {};
    if (risk?.date === hedge.date) {
      for (const text of [...risk.notes, ...unvaluedNotes(risk.leftOut)]) note(`note: ${text}`);
    }
    for (const text of [...(hedge.notes ?? []), savingsSentence(hedge.savings)]) if (text) note(`note: ${text}`);
    for (const text of lateFillSentences(list)) note(`warning: ${text}`);
    if (flags.json) return printJson({ ...hedge, recordedFills: fills });
    if (flags.csv) {
      if (hedge.trades.length === 0) note(listSentences(hedge).join(" "));
      return printCsv(dealerTable(hedge));
    }

    printSections([...tradeSections(hedge), ...positionSections(hedge)]);
    const unfilled = hedge.awaitsFills
      ? "They count once their fills are recorded."
      : "They count as done, unless fills say otherwise.";
    const status = hedge.trades.length > 0 && fills.length === 0 ? [unfilled] : openTradeSentences(list);
    print(printable([...listSentences(hedge), ...status].join("\n")));
  });
}
