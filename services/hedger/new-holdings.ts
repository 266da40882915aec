// A custodian's new file lists what the hedge has traded. That must not count twice, as a holding and in the hedge.
import { total } from "../../shared/math/statistics.ts";
import type { HedgeMessage } from "../../shared/messages/hedge-messages.ts";
import { LIST_DAYS } from "../../shared/pipeline/commands/fill.ts";
import { addDays, earlierOf, type IsoDate, laterOf } from "../../shared/rates/dates/dates.ts";
import { termsAmong } from "../../shared/rates/hedging/statement.ts";
import type { Securities } from "../../shared/rates/portfolio/book.ts";
import { cashGrowth, type MarkedDay } from "../../shared/rates/portfolio/book-valuer.ts";
import { identified, matchPositions, summedById } from "../../shared/rates/portfolio/position-matching.ts";
import {
  fundedValue,
  type Holding,
  holdingsIn,
  type Notionals,
  notionalOf,
  reversed,
  withChanges,
} from "../../shared/rates/portfolio/positions.ts";
import type { Takeover } from "../../shared/rates/risk/hedge-account.ts";
import { type BookedTrade, bookedLists, tradesAfter } from "./booked-trades.ts";
import { statedCashOf } from "./cash-record.ts";
import type { HedgerTransaction } from "./hedger-transaction.ts";
import { closesBetween, excessGainOver } from "./past-closes.ts";

/** The hedge after the last list. */
export interface HedgeAfterList {
  readonly notionals: Notionals;
  /** At the last close, net of the cost of its trades. */
  readonly value: number;
  /** Whether the positions have that list's trades, although it awaits fills. */
  readonly isPending: boolean;
}

/**
 * None unless the holdings have been replaced since `last` was issued, and list some of its positions or have other
 * cash. What the file does not list stays in the hedge, since swaps and futures are often kept elsewhere. So do later
 * trades.
 */
export async function takeoverOf(
  transaction: HedgerTransaction,
  last: HedgeMessage,
  { notionals, value, isPending }: HedgeAfterList,
): Promise<Takeover | undefined> {
  const { book, holdings, valuer } = transaction;
  if (!last.cash || !book.securities || !holdings || holdings.id === last.holdings?.id) return undefined;
  const { date } = holdings;
  const from = addDays(earlierOf(date, last.date), -LIST_DAYS);
  const lists = await bookedLists(transaction, from, isPending ? last.date : undefined);
  const hedges = lists.map(({ hedge }) => hedge);
  const closes = await closesBetween(transaction, hedges, from, laterOf(date, last.date));
  const later = tradesAfter(transaction, date, lists, closes);
  for (const terms of termsAmong(later)) valuer.universe.remember(terms);
  const heldThen = withChanges(notionals, reversed(later));

  const positions = listedPositions(transaction, book.securities, { last, hedges, notionals, heldThen });
  const hasOtherCash = last.cash.stated !== statedCashOf(book.securities);
  if (positions.length === 0 && !hasOtherCash) return undefined;

  const isTaken = (id: string) => positions.some(({ instrument }) => instrument === id);
  const isTakenWhole = (id: string) =>
    positions.some(({ instrument, face }) => instrument === id && face !== notionalOf(heldThen, id));
  const kept = new Map([...heldThen].filter(([id]) => !isTaken(id)));
  const keptTrades = later.filter(({ instrument }) => !isTakenWhole(instrument));
  return { positions, value: value - valueLeft(closes, { date, lastClose: last.date, kept, trades: keptTrades }) };
}

/** A tradable instrument's face in the holdings that a hedge was made with. */
export function statedFaceAt({ positions, tradable }: HedgeMessage, id: string): number | undefined {
  const isOfId = ({ instrument }: { instrument: string }) => instrument === id;
  return positions.find(isOfId)?.stated ?? tradable?.find(isOfId)?.stated;
}

export const rowsOf = ({ specs }: Securities) => summedById(specs.map((spec) => identified(spec)));

interface OwnPositions {
  readonly last: HedgeMessage;
  /** From before the file's date up to `last`. */
  readonly hedges: readonly HedgeMessage[];
  readonly notionals: Notionals;
  /** `notionals` without the trades after the file's date. */
  readonly heldThen: Notionals;
}

function listedPositions(
  { valuer, holdings }: HedgerTransaction,
  securities: Securities,
  { last, hedges, notionals, heldThen }: OwnPositions,
): Holding[] {
  const then = hedges.findLast(({ date }) => holdings && date < holdings.date);
  function statedBefore(id: string): number {
    const isSwap = valuer.universe.named(id)?.unit.type === "swap";
    const wasHeld = notionals.has(id) || then?.positions.some(({ instrument }) => instrument === id);
    // A swap that was struck after the file's date, and has left the hedge, was taken over by an earlier file.
    return statedFaceAt(last, id) ?? (isSwap && !wasHeld ? -notionalOf(heldThen, id) : 0);
  }
  const wholeOf = (id: string, own: Notionals) => statedBefore(id) + notionalOf(own, id);
  const ours = [...new Set([...notionals.keys(), ...heldThen.keys()])].flatMap((id) => {
    const security = valuer.universe.named(id)?.terms.security;
    return security ? identified(security, wholeOf(id, notionals) || wholeOf(id, heldThen)) : [];
  });
  const matches = matchPositions(ours, rowsOf(securities));

  return ours.flatMap(({ id }) => {
    const stated = matches.get(id)?.face ?? 0;
    // A face that has not changed says that the file knows nothing of the hedge's trades.
    if (stated === statedBefore(id)) return [];
    const face = notionalOf(stated === wholeOf(id, notionals) ? notionals : heldThen, id);
    return face === 0 ? [] : { instrument: id, face };
  });
}

interface Remainder {
  /** The file's. */
  readonly date: IsoDate;
  readonly lastClose: IsoDate;
  /** The hedge's other positions on that date. */
  readonly kept: Notionals;
  readonly trades: readonly BookedTrade[];
}

/** At the last close. On the file's date the hedge has the value of what it keeps, and no cash. */
function valueLeft(closes: readonly MarkedDay[], { date, lastClose, kept, trades }: Remainder): number {
  const countThrough = (day: IsoDate) => closes.filter(({ today }) => today.date <= day).length;
  const indexOf = (day: IsoDate) => Math.max(0, countThrough(day) - 1);
  const ofFile = indexOf(date);
  const ofLast = indexOf(lastClose);
  const gainsOfTrades = trades.map(
    (trade) => excessGainOver(closes.slice(indexOf(trade.listDate), ofLast + 1), [trade]) - trade.cost,
  );

  const between = closes.slice(Math.min(ofFile, ofLast), Math.max(ofFile, ofLast) + 1);
  const growth = between
    .slice(1)
    .reduce((product, { previous, today }) => product * (previous ? cashGrowth(previous, today.date) : 1), 1);
  const onFileDate = closes[ofFile] ? fundedValue(closes[ofFile].today, kept) : 0;
  const gain = excessGainOver(between, holdingsIn(kept));
  const keptValue = ofFile <= ofLast ? onFileDate * growth + gain : (onFileDate - gain) / growth;
  return keptValue + total(gainsOfTrades);
}
