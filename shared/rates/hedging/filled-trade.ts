// A fill as a trade at the close of its list. All that its price differs from that close's is a cost of trading.
import { total } from "../../math/statistics.ts";
import { dayNumber, type IsoDate } from "../dates/dates.ts";
import type { Book } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import type { Holding } from "../portfolio/positions.ts";
import { struckSwap } from "../portfolio/universe.ts";
import { type Trade, tradeOf } from "./rebalancing.ts";

export interface Execution extends Holding {
  /** A clean price per 100, or a swap's rate in percent. */
  readonly price?: number | undefined;
  readonly tradeDate?: IsoDate | undefined;
  readonly fee?: number | undefined;
}

/**
 * Without a price it has the book's usual cost. So has what the curve gives no market price for. `listDate` is by
 * default the close's. That of a void list is later, and tells which swaps were new.
 */
export function filledTrade(
  book: Book,
  close: MarkedBook | undefined,
  fill: Execution,
  listDate?: IsoDate,
): Pick<Trade, "instrument" | "face" | "cost" | "terms"> {
  const { face, price, fee = 0 } = fill;
  const listed = close && instrumentOf(close, fill.instrument);
  if (!close || !listed) return { instrument: fill.instrument, face, cost: fee };

  const dealt = asDealt(close, listed, fill, listDate);
  const trade = tradeOf(book, dealt, face);
  const hasMarketPrice = dealt.dated !== null && !dealt.dated.terms.isStandIn;
  const slippage =
    hasMarketPrice && price !== undefined ? face * (price - dealt.quote.price) * dealt.quote.valuePerPoint : trade.cost;
  return { ...trade, cost: (slippage || 0) + fee };
}

/** `swap:10Y` and `future:ZN` mean what that day offered under those names. */
function instrumentOf({ instruments }: MarkedBook, name: string): MarkedInstrument | undefined {
  return instruments.offered.find(({ group, isEligible }) => group === name && isEligible) ?? instruments.named(name);
}

/** A new swap has the rate that was dealt, and starts from the day of the deal. */
function asDealt(
  { instruments }: MarkedBook,
  listed: MarkedInstrument,
  { price, tradeDate }: Execution,
  listDate: IsoDate | undefined,
): MarkedInstrument {
  const terms = listed.dated?.terms;
  if (terms?.security.type !== "swap" || terms.security.rate === "par") return listed;
  const { rate } = terms.security;
  const listDay = listDate ? dayNumber(listDate) : instruments.day.today;
  const isNew = struckSwap(terms, rate, listDay).security.id === listed.id;
  if (!isNew) return listed;
  const dealt = struckSwap(terms, price ?? rate, tradeDate ? dayNumber(tradeDate) : listDay);
  instruments.universe.remember(dealt);
  return instruments.named(dealt.security.id) ?? listed;
}

/** The share that is filled of each trade that is not filled exactly. */
export function openShares(trades: readonly Holding[], fills: readonly Holding[]) {
  const shares = trades.map(({ instrument, face }) => {
    const filled = total(fills.filter((fill) => fill.instrument === instrument).map((fill) => fill.face));
    return { instrument, share: filled / face };
  });
  return shares.filter(({ share }) => Math.abs(share - 1) > 1e-6);
}
