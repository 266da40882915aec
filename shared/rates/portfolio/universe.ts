// The dated instruments of a book: those that it may trade on a day, and those that it holds from earlier trades.
import { total } from "../../math/statistics.ts";
import { getOrCreate } from "../../util/collections.ts";
import type { Percent, Years } from "../curves/units.ts";
import { shiftBusinessDays } from "../dates/business-days.ts";
import { addMonths, curveTime, type DayNumber, dayNumber, fromDayNumber, monthNumber } from "../dates/dates.ts";
import { MONTHS_PER_YEAR } from "../dates/year-lengths.ts";
import type { FuturesSeries } from "../instruments/dated-spec.ts";
import { contractName, contractOf, deliverableOf, frontMonth, futuresGroup } from "../instruments/futures-series.ts";
import { instrumentId, type ParSwapSpec } from "../instruments/instrument-spec.ts";
import { BOND_MARKETS, type BondMarket } from "../instruments/market-conventions.ts";
import { type SwapSpec, swapSchema } from "../instruments/security-spec.ts";
import { swapScheduleOf } from "../instruments/swap.ts";
import { tradingTermsOf } from "../instruments/trading-terms.ts";
import { discountOf } from "../pricing/legs.ts";
import { parSwapRate } from "../pricing/swap-legs.ts";
import { type Book, longestTradableTenor } from "./book.ts";
import { type DatedInstrument, type DatedTerms, datedInstrumentOf } from "./dated-instrument.ts";
import type { SpreadDay } from "./dated-marks.ts";
import { isUndatedRecord } from "./instrument-record.ts";
import { type ListedInstrument, listedInstruments } from "./listed-instruments.ts";
import type { Portfolio } from "./securities.ts";

/** What may be traded on a day. One that is not eligible may only be reduced. */
export interface Offer {
  readonly instrument: DatedInstrument;
  readonly isEligible: boolean;
}

/** A shorter bond is as good as cash, and is not bought. In years. */
const SHORTEST_BOND = 0.25;
const RATE_DECIMALS = 5;

/** The same swap at another fixed rate, or from another trade date. It is then another instrument. */
export function struckSwap(terms: DatedTerms, rate: Percent, tradeDay?: DayNumber): DatedTerms {
  const { security, group } = terms;
  if (security.type !== "swap") return terms;
  const dates = tradeDay === undefined ? security : swapDates(security.tenor ?? 0, security.market ?? "us", tradeDay);
  const { start, maturity } = dates;
  return { ...terms, security: { ...security, id: `${group} ${maturity} ${rate}%`, start, maturity, rate } };
}

function swapDates(tenor: Years, market: BondMarket, tradeDay: DayNumber) {
  const { calendar, swap } = BOND_MARKETS[market];
  const start = fromDayNumber(shiftBusinessDays(calendar, tradeDay, swap.settlementDays));
  return { start, maturity: addMonths(start, Math.max(1, Math.round(MONTHS_PER_YEAR * tenor))) };
}

export class Universe {
  readonly #book: Book;
  readonly #portfolio: Portfolio | null;
  readonly #listed: ReadonlyMap<string, ListedInstrument>;
  /** What has been traded, whether or not it is still among the instruments. */
  readonly #remembered = new Map<string, DatedInstrument>();

  constructor(book: Book, portfolio: Portfolio | null, held: readonly DatedTerms[]) {
    this.#book = book;
    this.#portfolio = portfolio;
    for (const terms of held) this.remember(this.#asStatedNow(terms));
    this.#listed = portfolio ? listedInstruments(book, portfolio) : new Map();
  }

  get hasSwaps(): boolean {
    const { dated, removed = [] } = this.#book;
    return dated !== undefined || this.#remembered.size > 0 || !removed.every(isUndatedRecord);
  }

  /** The first terms under an id stay, so that a position keeps its meaning. */
  remember(terms: DatedTerms): void {
    getOrCreate(this.#remembered, terms.security.id, () => datedInstrumentOf(terms));
  }

  named(id: string): DatedInstrument | undefined {
    return this.#listed.get(id) ?? this.#remembered.get(id);
  }

  /** Its face in the holdings. A hedge's own position comes on top of that. */
  statedFace(id: string): number {
    const listed = this.#listed.get(id);
    if (listed) return listed.statedFace;
    // A holding that was traded before it left the instruments.
    if (!this.#book.removed || !this.#remembered.has(id)) return 0;
    const rows = this.#portfolio?.securities.filter((held) => held.id === id) ?? [];
    return total(rows.map(({ face }) => face));
  }

  offersOn(day: SpreadDay): Offer[] {
    const { dated } = this.#book;
    if (!dated) return [];
    const swaps = dated.swaps.map((spec) => newSwap(spec, dated.market, day));
    const futures = dated.futures.map((series) => this.#frontContract(series, dated.market, day.today));
    const others = [...this.#listed.values()].filter((instrument) => !futures.includes(instrument));
    const longest = longestTradableTenor(this.#book);
    return [
      ...swaps.map((instrument, i) => ({ instrument, isEligible: dated.swaps[i]!.tenor <= longest })),
      ...futures.map((instrument, i) => ({ instrument, isEligible: dated.futures[i]!.term <= longest })),
      ...others.map((instrument) => ({ instrument, isEligible: canBeBought(instrument, day.today, longest) })),
    ];
  }

  /** The book's entry may since have been given other costs, or the bond that a contract delivers. */
  #asStatedNow(terms: DatedTerms): DatedTerms {
    const { dated } = this.#book;
    const { security, group } = terms;
    const swap = dated?.swaps.find((spec) => instrumentId(spec) === group);
    if (swap) return { ...terms, trading: tradingTermsOf(swap) };
    const series = dated?.futures.find((known) => futuresGroup(known) === group);
    if (!dated || !series || security.type !== "future") return terms;
    const stated = contractTerms(series, monthNumber(security.delivery), dated.market);
    return stated.security.id === security.id ? stated : terms;
  }

  #frontContract(series: FuturesSeries, market: BondMarket, today: DayNumber): DatedInstrument {
    const month = frontMonth(today);
    const group = futuresGroup(series);
    const isFront = ({ terms }: DatedInstrument) =>
      terms.group === group && terms.security.type === "future" && monthNumber(terms.security.delivery) === month;
    const known = [...this.#listed.values()].find(isFront) ?? this.#remembered.get(contractName(series, month));
    return known ?? datedInstrumentOf(contractTerms(series, month, market));
  }
}

function contractTerms(series: FuturesSeries, month: number, market: BondMarket): DatedTerms {
  const trading = tradingTermsOf({ ...series, lot: series.contractSize });
  const terms = { security: contractOf(series, month, market), spread: 0, group: futuresGroup(series), trading };
  return deliverableOf(series, month) ? terms : { ...terms, isStandIn: true };
}

function newSwap(spec: ParSwapSpec, market: BondMarket, { today, curve }: SpreadDay): DatedInstrument {
  const { tenor, frequency } = spec;
  const group = instrumentId(spec);
  const dates = swapDates(tenor, market, today);
  const security: SwapSpec = {
    type: "swap",
    id: group,
    notional: 1,
    side: "receive",
    rate: "par",
    ...dates,
    tenor,
    market,
    frequency: swapSchema.shape.frequency.parse(frequency),
  };
  const parRate = parSwapRate(swapScheduleOf(security, { market }, dates.start), today, discountOf(curve));
  const terms = { security, spread: 0, group, trading: tradingTermsOf(spec) };
  return datedInstrumentOf(struckSwap(terms, Number(parRate.toFixed(RATE_DECIMALS))));
}

/** Of what is listed or held, only a bond that has been issued can be added to. */
function canBeBought({ terms: { security } }: DatedInstrument, today: DayNumber, longest: Years): boolean {
  if (security.type === "swap" || security.type === "future") return false;
  const isIssued = !security.issueDate || dayNumber(security.issueDate) <= today;
  const tenor = curveTime(today, dayNumber(security.maturity));
  return isIssued && tenor >= SHORTEST_BOND && tenor <= longest;
}
