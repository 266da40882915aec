// Hedges and fills. Each book holds the positions of its last hedge, and the hedger estimates its risk again.

import { type Fill, fillSchema, type HedgeMessage, hedgeSchema } from "../../../../shared/messages/hedge-messages.ts";
import {
  bookKey,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  newFills,
} from "../../../../shared/pipeline/store/hedge-tables.ts";
import { isAfter } from "../../../../shared/rates/dates/dates.ts";
import { hedgeNotionalsOf, termsAmong } from "../../../../shared/rates/hedging/statement.ts";
import { carriedResultOf } from "../../../../shared/rates/risk/risk-report.ts";
import { groupBy } from "../../../../shared/util/collections.ts";
import type { BookHead } from "../../../hedger/book-head.ts";
import { messagesOf, type TopicRestore } from "./topic-restore.ts";

/** The digest of no book's settings, so that the hedger takes nothing in the head for granted but the positions. */
const UNKNOWN_SETTINGS = "";

const fillId = (curve: string, book: string, id: string) => JSON.stringify([curve, book, id]);

export async function restoreHedges(restore: TopicRestore): Promise<void> {
  const countedFills = new Set<string>();
  await restore.replay("hedges", async (curve, batch) => {
    const byBook = groupBy(messagesOf(hedgeSchema, batch), (hedge) => hedge.book);
    for (const [book, issued] of byBook) {
      await restore.write<BookHead>(curve, hedgerWriter(book), (transaction, stored) => {
        let head = stored;
        for (const hedge of issued.filter(({ date }) => isAfter(date, stored?.issued))) {
          transaction.put(hedges, bookKey(book, hedge.date), hedge);
          for (const id of hedge.fills) countedFills.add(fillId(curve, book, id));
          if (isAfter(hedge.date, head?.issued)) head = headAfter(hedge, head);
        }
        return head;
      });
    }
  });
  await restoreFills(restore, countedFills);
}

function headAfter(hedge: HedgeMessage, before: BookHead | undefined): BookHead {
  const portfolio = {
    faces: [...hedgeNotionalsOf(hedge.positions)],
    rebalancedOn: hedge.rebalanced ? hedge.date : (before?.desks[0]?.rebalancedOn ?? null),
  };
  return {
    book: UNKNOWN_SETTINGS,
    goLive: hedge.goLive,
    learnt: null,
    issued: hedge.date,
    rewinds: 0,
    desks: [portfolio],
    terms: termsAmong(hedge.positions),
    savings: hedge.savings,
    holdings: hedge.holdings && { ...hedge.holdings, pricedOn: null },
    result: hedge.report ? carriedResultOf(hedge.report) : before?.result,
  };
}

async function restoreFills(restore: TopicRestore, countedFills: ReadonlySet<string>): Promise<void> {
  for (const curve of restore.actionsByCurve.keys()) {
    for (const fill of restore.actionsOf<Fill>(curve, fillSchema)) {
      const isCounted = countedFills.has(fillId(fill.curve, fill.book, fill.id));
      await restore.write<BookHead>(fill.curve, hedgerWriter(fill.book), (transaction, head) => {
        transaction.put(fills, fillKey(fill), fill);
        if (!isCounted) transaction.put(newFills, fillKey(fill), fill);
        return head;
      });
    }
  }
}
