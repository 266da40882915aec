// A book's head when nothing is known of it but a hedge: after a restore from the topics, or when later ones are void.

import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import type { Store } from "../../shared/pipeline/ports/ports.ts";
import { isWithdrawnStray } from "../../shared/pipeline/queries/stray-day.ts";
import { bookPrefix, hedges } from "../../shared/pipeline/store/hedge-tables.ts";
import { within } from "../../shared/pipeline/store/table.ts";
import { Transaction } from "../../shared/pipeline/store/transaction.ts";
import { addDays, earlierOf, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import { hedgeNotionalsOf, termsAmong } from "../../shared/rates/hedging/statement.ts";
import { carriedResultOf } from "../../shared/rates/risk/risk-report.ts";
import { lastOf } from "../../shared/util/collections.ts";
import type { BookHead } from "./book-head.ts";

/** The digest of no book's settings, so that the hedger takes nothing in the head for granted but the positions. */
const UNKNOWN_SETTINGS = "";

const HEDGES_AT_ONCE = 25;

interface StandingBook {
  readonly curve: string;
  readonly book: string;
  /** Later hedges do not count. */
  readonly through?: IsoDate;
  /** The curve's newest day. */
  readonly newest: IsoDate | null | undefined;
}

export function headWithoutHedge(goLive: IsoDate): BookHead {
  return { book: UNKNOWN_SETTINGS, goLive, learnt: null, issued: null, rewinds: 0, desks: [] };
}

function headAfterHedge(hedge: HedgeMessage, before: BookHead | undefined): BookHead {
  const portfolio = {
    faces: [...hedgeNotionalsOf(hedge.positions)],
    rebalancedOn: hedge.rebalanced ? hedge.date : (before?.desks[0]?.rebalancedOn ?? null),
  };
  return {
    ...headWithoutHedge(hedge.goLive),
    issued: hedge.date,
    desks: [portfolio],
    lacksBaselines: true,
    terms: termsAmong(hedge.positions),
    savings: hedge.savings,
    holdings: hedge.holdings && { ...hedge.holdings, pricedOn: null },
    result: hedge.report ? carriedResultOf(hedge.report) : before?.result,
  };
}

/** Nothing for a book without a hedge. */
export async function standingHead(store: Store, standing: StandingBook): Promise<BookHead | undefined> {
  const newestFirst = await sinceLastRebalancing(store, standing);
  let head: BookHead | undefined;
  for (const hedge of newestFirst.toReversed()) head = headAfterHedge(hedge, head);

  const [last] = newestFirst;
  if (!head || !last || last.live || !standing.newest) return head;
  // A mistyped last day may have set the go-live date.
  if (!(await isWithdrawnStray(new Transaction(store, standing.curve), last.goLive))) return head;
  return { ...head, goLive: laterOf(addDays(last.date, 1), earlierOf(last.goLive, standing.newest)) };
}

async function sinceLastRebalancing(store: Store, { curve, book, through }: StandingBook): Promise<HedgeMessage[]> {
  const newestFirst: HedgeMessage[] = [];
  let to = through;
  while (true) {
    const page = await hedges.range(
      store,
      curve,
      within(bookPrefix(book), { to, reverse: true, limit: HEDGES_AT_ONCE }),
    );
    newestFirst.push(...page);
    if (page.length === 0 || page.some(({ rebalanced }) => rebalanced)) return newestFirst;
    to = addDays(lastOf(page).date, -1);
  }
}
