// The dated instruments that a book names one by one: its listed bonds, and those of its holdings that it may trade.

import { leastBy, total } from "../../math/statistics.ts";
import { firstOf, groupBy, lastOf } from "../../util/collections.ts";
import { curveTime, fromDayNumber } from "../dates/dates.ts";
import { bondSpecOf, type ListedBond } from "../instruments/dated-spec.ts";
import { futuresGroup, seriesOf } from "../instruments/futures-series.ts";
import { instrumentId, type ParSwapSpec } from "../instruments/instrument-spec.ts";
import type { BondSpec, FutureSpec, SecuritySpec, SwapSpec } from "../instruments/security-spec.ts";
import type { SwapSchedule } from "../instruments/swap.ts";
import { type TradingTerms, tradingTermsOf } from "../instruments/trading-terms.ts";
import type { Book, DatedEntries, Securities } from "./book.ts";
import type { DatedInstrument, DatedTerms } from "./dated-instrument.ts";
import { type HeldBond, type HeldFuture, type HeldSwap, isBond, type Portfolio, type Security } from "./securities.ts";

export interface ListedInstrument extends DatedInstrument {
  /** In the holdings. */
  readonly statedFace: number;
}

/** By id. A listed bond that is held has the holding's id and price, and its listed id as its group. */
export function listedInstruments({ securities, dated }: Book, portfolio: Portfolio): Map<string, ListedInstrument> {
  const listed = new Map<string, ListedInstrument>();
  if (!securities || !dated) return listed;
  const specsById = groupBy(securities.specs, ({ id }) => id);

  for (const [id, rows] of groupBy(portfolio.securities, (held) => held.id)) {
    const first = firstOf(rows);
    const [spec, ...others] = specsById.get(id) ?? [];
    // Rows of one id are lots of one security. Where their terms differ, no trade could say which it means.
    if (!spec || first.type === "cash" || others.some((other) => !hasSameTerms(other, spec))) continue;
    const terms = termsOfHolding(spec, first, securities, dated);
    if (terms) listed.set(id, { terms, unit: { ...first, face: 1 }, statedFace: total(rows.map(({ face }) => face)) });
  }
  for (const { entry, bond } of portfolio.listed) {
    if (securities.specs.some((spec) => isSameBond(entry, spec))) continue;
    const terms = bondTerms(bondSpecOf(entry), bond, securities, tradingTermsOf(entry));
    listed.set(bond.id, { terms, unit: bond, statedFace: 0 });
  }
  return listed;
}

const termsKey = (spec: SecuritySpec): string => {
  if (spec.type === "cash") return spec.type;
  return JSON.stringify(spec.type === "swap" ? [spec.rate, spec.start, spec.maturity] : [spec.coupon, spec.maturity]);
};

const hasSameTerms = (one: SecuritySpec, other: SecuritySpec): boolean => termsKey(one) === termsKey(other);

const isSameBond = (entry: ListedBond, spec: SecuritySpec): boolean =>
  entry.id === spec.id || ("face" in spec && entry.coupon === spec.coupon && entry.maturity === spec.maturity);

/** None for a holding that is not among the book's instruments. */
function termsOfHolding(
  spec: SecuritySpec,
  held: Security,
  securities: Securities,
  dated: DatedEntries,
): DatedTerms | undefined {
  if (spec.type === "future" && held.type === "future") return futureTerms(spec, held, securities, dated);
  const entry = securities.listed?.find((bond) => isSameBond(bond, spec));
  const trading = entry ? tradingTermsOf(entry) : dated.holdings;
  if (!trading) return undefined;
  if (spec.type === "swap" && held.type === "swap") {
    return { ...swapTerms(spec, held, securities, trading), group: swapGroup(held.swap, dated.swaps) ?? spec.id };
  }
  if (!("face" in spec) || !isBond(held)) return undefined;
  return { ...bondTerms(spec, held, securities, trading), group: entry?.id ?? spec.id };
}

function bondTerms(spec: BondSpec, { spread }: HeldBond, defaults: Securities, trading: TradingTerms): DatedTerms {
  const market = spec.market ?? defaults.market;
  const settlementDays = spec.settlementDays ?? defaults.settlementDays;
  return { security: { ...spec, face: 1, price: undefined, market, settlementDays }, spread, group: spec.id, trading };
}

function swapTerms(spec: SwapSpec, { swap }: HeldSwap, defaults: Securities, trading: TradingTerms): DatedTerms {
  const security: SwapSpec = {
    ...spec,
    notional: 1,
    side: "receive",
    rate: swap.rate,
    start: spec.start ?? fromDayNumber(firstOf(swap.fixed).start),
    maturity: spec.maturity ?? fromDayNumber(lastOf(swap.fixed).end),
    market: spec.market ?? defaults.market,
  };
  return { security, spread: 0, group: spec.id, trading };
}

/** The book's entry that is nearest to its tenor when it was struck, as `swap:30Y`. */
export function swapGroup({ fixed }: SwapSchedule, entries: readonly ParSwapSpec[]): string | undefined {
  const struck = curveTime(firstOf(fixed).start, lastOf(fixed).end);
  return entries.length > 0 ? instrumentId(leastBy(entries, ({ tenor }) => Math.abs(tenor - struck))) : undefined;
}

/** A contract of one of the book's series is traded and rolled as that series is. */
function futureTerms(spec: FutureSpec, held: HeldFuture, defaults: Securities, dated: DatedEntries) {
  const series = seriesOf(spec, dated.futures);
  const costs = series ?? dated.holdings;
  if (!costs) return undefined;
  const { spread, conversionFactor } = held;
  return {
    security: { ...spec, contracts: 1, price: undefined, conversionFactor, market: spec.market ?? defaults.market },
    spread,
    group: series ? futuresGroup(series) : spec.id,
    trading: tradingTermsOf({ ...costs, lot: spec.contractSize }),
  };
}
