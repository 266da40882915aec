// A day's decision, written out in full.

import type { Years } from "../curves/units.ts";
import type { IsoDate } from "../dates/dates.ts";
import { lotsOf } from "../instruments/trading-terms.ts";
import { type MarkedBook, shareOfBook } from "../portfolio/book-valuer.ts";
import type { DatedTerms } from "../portfolio/dated-instrument.ts";
import {
  fundedValue,
  grossPosition,
  type Notionals,
  reversed,
  wholeFace,
  withChanges,
} from "../portfolio/positions.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { extrapolatedShare, type Risk, riskOf } from "../risk/risk.ts";
import type { Decision } from "./hedge-portfolio.ts";
import type { HedgedBook } from "./policy.ts";
import { costOf } from "./rebalancing.ts";
import { type ExplainedTrade, explainTrades } from "./trade-reasons.ts";
import { NO_STRATEGY } from "./watched.ts";

/** What is held of one instrument after the day's trades. */
export interface Position {
  /** `10Y`, `bond:10Y`, `swap:10Y`, a bond's id, a contract's name, or a swap's tenor, maturity and rate. */
  instrument: string;
  /** In years. */
  tenor: Years;
  /** The notional. Positive is long the bond, the fixed leg or the contract's price. */
  face: number;
  /** The notional at the day's price. A swap counts as a par bond here. */
  value: number;
  /** The number of contracts, where the instrument has a lot size. */
  lots: number | null;
  /** `value` over the book's size. */
  weight: number;
  /** False where the day has no quote for it. It is then held and not traded. */
  quoted: boolean;
  /** The part of `face` that the holdings state. The rest is the hedge's own. */
  stated?: number | undefined;
  /** Of a dated instrument. */
  terms?: DatedTerms | undefined;
}

/** The hedge's own part of each position. */
export function hedgeNotionalsOf(positions: readonly Position[]): Notionals {
  const own = positions.map(({ instrument, face, stated = 0 }) => [instrument, face - stated] as const);
  return new Map(own.filter(([, face]) => face !== 0));
}

export const termsAmong = (rows: readonly { readonly terms?: DatedTerms | undefined }[]): DatedTerms[] =>
  rows.flatMap(({ terms }) => terms ?? []);

/** One day's hedge of a book: positions, trades, and the risk before and after. Money is in the book's currency. */
export interface Statement extends Decision {
  /** The day at whose close the trades are made. */
  date: IsoDate;
  /** `none` for a book that is watched and not hedged. */
  strategy: string;
  /** Σ|present value| of the book's cash flows. Weights, errors and durations are relative to it. */
  size: number;
  /** Whatever is held, and every eligible bond and swap of constant maturity even if it is not. */
  positions: readonly Position[];
  trades: readonly ExplainedTrade[];
  /** Of all the trades. */
  cost: number;
  /** Σ|weight|, with the dated holdings. */
  gross: number;
  /** The standard deviation of the next day's error, in percent of the book. Null until there has been a return. */
  expectedRisk: number | null;
  /** The hedged book's gain over cash since the last close, by full revaluation, in percent of the book. Null where no positions were followed. */
  realisedError: number | null;
  /** The tenors of the key-rate durations, in years. */
  keyTenors: readonly Years[];
  /** Of the book with its securities, and with the positions too. */
  risk: { before: Risk; after: Risk };
  /** `share` of the book's value lies `beyond` the last quoted tenor, and rests on `rule`. */
  extrapolation: { rule: string; beyond: Years; share: number };
}

/** `notionals` are those after the decision's trades, and `hedgeCash` is the hedge's before them. */
export function statementOf(
  book: HedgedBook,
  day: RiskDay,
  notionals: Notionals,
  decision: Decision,
  { realisedError, hedgeCash }: { realisedError: number | null; hedgeCash: number },
): Statement {
  const risk = { before: riskOf(book, day, new Map()), after: riskOf(book, day, notionals) };
  if (book.dated) {
    const heldValue = fundedValue(day, withChanges(notionals, reversed(decision.trades)));
    risk.after.presentValue = risk.before.presentValue + heldValue + hedgeCash - costOf(decision.trades);
  }
  return {
    date: day.date,
    strategy: book.isWatched ? NO_STRATEGY : book.strategy,
    size: day.size,
    positions: positionsOf(day, notionals),
    ...decision,
    trades: explainTrades(book, day, notionals, decision),
    cost: costOf(decision.trades),
    gross: grossPosition(day, notionals),
    expectedRisk: risk.after.volatility,
    realisedError,
    keyTenors: day.curve.keyTenors,
    risk,
    extrapolation: { rule: book.extrapolation.rule, beyond: day.curve.lastQuotedTenor, share: extrapolatedShare(day) },
  };
}

const NO_RISK: Risk = {
  presentValue: 0,
  dv01: 0,
  keyRateDurations: [],
  factorDurations: [],
  scenarios: { up400: 0, down400: 0, steepening: 0, flattening: 0 },
  volatility: null,
};

/** For a day on which the book cannot be valued: its positions, at the last figures that there were. */
export function withLastFigures(statement: Statement, last: Statement | undefined): Statement {
  const { size = 0, gross = 0, keyTenors = [], risk = { before: NO_RISK, after: NO_RISK } } = last ?? {};
  const positions = statement.positions.map((position) => {
    const known = last?.positions.find(({ instrument }) => instrument === position.instrument);
    return { ...position, value: known?.value ?? 0, weight: known?.weight ?? 0 };
  });
  const extrapolation = last?.extrapolation ?? statement.extrapolation;
  return { ...statement, size, positions, gross, expectedRisk: null, keyTenors, risk, extrapolation };
}

function positionsOf(day: MarkedBook, notionals: Notionals): Position[] {
  const { undated, universe } = day.instruments;
  const standing = undated.filter(({ kind, isEligible }) => isEligible && kind !== "future").map(({ id }) => id);
  return day.instruments.among(new Set(standing), notionals).map(({ id, trading, tenor, perUnit, isQuoted, dated }) => {
    const face = wholeFace(day, notionals, id);
    const value = face * perUnit.presentValue;
    const weight = shareOfBook(day, value);
    const position = { instrument: id, tenor, face, value, lots: lotsOf(trading, face), weight, quoted: isQuoted };
    return dated ? { ...position, stated: universe.statedFace(id) || undefined, terms: dated.terms } : position;
  });
}
