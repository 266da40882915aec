// What fills change in a book's money, against the trades that they replace.
import { total } from "../../shared/math/statistics.ts";
import { type MarketSource, marketDaysOf } from "../../shared/pipeline/queries/book-market.ts";
import { days } from "../../shared/pipeline/store/curve-tables.ts";
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import { costOf, type Trade, tradeOf } from "../../shared/rates/hedging/rebalancing.ts";
import { BookValuer, instrumentNamed, type MarkedDay } from "../../shared/rates/portfolio/book-valuer.ts";
import type { Holding } from "../../shared/rates/portfolio/positions.ts";
import type { FillEffect } from "../../shared/rates/risk/hedge-account.ts";
import { revaluationOf } from "../../shared/rates/risk/revaluation.ts";

/** Newly counted fills of one hedge. */
export interface FilledHedge {
  readonly date: IsoDate;
  readonly fills: readonly Holding[];
  /** Its trades, if these are its first fills. */
  readonly replaced: readonly Trade[];
}

/** `lastClose` is the last day whose profit has been reported without these fills. */
export async function fillEffectOf(
  source: MarketSource,
  book: HedgedBook,
  { date, fills, replaced }: FilledHedge,
  lastClose: IsoDate,
): Promise<FillEffect> {
  const screened = await days.range(source.store, source.curve, { from: date, to: lastClose });
  const markets = screened.length > 0 ? await marketDaysOf(source, screened) : [];
  const valuer = new BookValuer(book, date);
  const closes = markets.map(({ market }) => valuer.advance(market));

  const fillCosts = fills.map(({ instrument, face }) => {
    const marked = closes[0] && instrumentNamed(closes[0].today, instrument);
    return (marked && tradeOf(book, marked, face).cost) || 0;
  });
  const changes = [...fills, ...replaced.map(({ instrument, face }) => ({ instrument, face: -face }))];
  const dailyGains = closes.map((close) => gainOf(changes, close));
  return { cost: total(fillCosts) - costOf(replaced), earlierGain: total(dailyGains) };
}

/** Over cash, since the close before. */
function gainOf(changes: readonly Holding[], { today, previous }: MarkedDay): number {
  if (!previous) return 0;
  const { instruments } = revaluationOf(previous, today);
  const gains = changes.map(({ instrument, face }) => face * (instruments.get(instrument)?.excessGain ?? 0));
  return total(gains.filter(Number.isFinite));
}
