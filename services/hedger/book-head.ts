// What the hedger keeps of a book from commit to commit. The keys are a stored format, so they stay as they are.
import type { IsoDate } from "../../shared/rates/dates/dates.ts";
import type { HedgePortfolioState } from "../../shared/rates/hedging/hedge-portfolio.ts";
import type { HedgedBook } from "../../shared/rates/hedging/policy.ts";
import type { Savings } from "../../shared/rates/hedging/savings.ts";
import type { BookValuerState, Close } from "../../shared/rates/portfolio/book-valuer.ts";
import type { DatedTerms } from "../../shared/rates/portfolio/dated-instrument.ts";
import { isUndatedRecord } from "../../shared/rates/portfolio/instrument-record.ts";
import type { BreachRecord } from "../../shared/rates/risk/breach-record.ts";
import type { CurveMovesState } from "../../shared/rates/risk/curve-moves.ts";
import type { EwmaCovariance } from "../../shared/rates/risk/ewma-covariance.ts";
import type { HedgeAccount } from "../../shared/rates/risk/hedge-account.ts";
import type { ReturnHistory } from "../../shared/rates/risk/return-history.ts";
import type { CarriedResult } from "../../shared/rates/risk/risk-report.ts";

export interface BookHead {
  /** A digest of the book's settings. */
  readonly book: string;
  readonly goLive: IsoDate;
  /** The last day that `market` and the strategy's estimate have taken in. It goes back when they are stale. */
  readonly learnt: IsoDate | null;
  /** The last day with a hedge. It goes back only when hedges are made void. */
  readonly issued: IsoDate | null;
  /** How many of the curve's rewinds have been allowed for. */
  readonly rewinds: number;
  /** How many of the curve's retractions have been followed. */
  readonly retractions?: number | undefined;
  /** A day's hedge may then have had a void one before it. */
  readonly hasVoidHedges?: true | undefined;
  /** The baselines' positions have been lost, and are found again as the days up to `issued` are passed. */
  readonly lacksBaselines?: true | undefined;
  readonly market?: StoredMarket | undefined;
  /** The book's own portfolio, then the baselines'. */
  readonly desks: readonly StoredPortfolio[];
  /** Of a book that holds securities, or is watched. */
  readonly holdings?: StoredHoldings | undefined;
  /** Of the last day that had a report. Like the positions, it outlasts a correction. */
  readonly result?: StoredResult | undefined;
  /** What new prices have added to that day's value. */
  readonly repricing?: number | undefined;
  /** Of the dated instruments that any of the `desks` holds. */
  readonly terms?: readonly DatedTerms[] | undefined;
  readonly savings?: Savings | undefined;
  /** Oldest first. */
  readonly checkpoints?: readonly CheckpointDay[] | undefined;
}

export interface CheckpointDay {
  readonly date: IsoDate;
  /** Of the days with returns, up to it. */
  readonly count: number;
}

export interface StoredResult extends CarriedResult {
  /** Without that day. A store that was restored from the topics lacks it. */
  readonly earlierRecord?: BreachRecord | undefined;
}

export interface StoredHoldings {
  /** A digest of the positions and their prices. */
  readonly id: string;
  readonly date: IsoDate;
  /** The day of the curve that the prices are set against. Null without securities. */
  readonly pricedOn: IsoDate | null;
}

/** A `BookValuerState`, a `ReturnHistory`, and all else that is counted again after a correction. */
export interface StoredMarket {
  readonly close: Close | null;
  readonly dates: readonly IsoDate[];
  readonly returns: number;
  readonly moments: EwmaCovariance;
  /** The first release stored neither of these. */
  readonly moves?: CurveMovesState | undefined;
  readonly account?: HedgeAccount | undefined;
}

/** A `HedgePortfolioState`. */
export interface StoredPortfolio {
  readonly faces: readonly (readonly [instrument: string, notional: number])[];
  readonly rebalancedOn: IsoDate | null;
  readonly learned?: unknown;
  readonly isAtFault?: boolean | undefined;
}

/** Whether it has traded instruments without real dates that it no longer lists. */
export const hasRemovedUndated = ({ removed = [] }: HedgedBook): boolean => removed.some(isUndatedRecord);

/** A book that is only watched still has the instruments that it once traded, and their gains. */
export const hasHedge = (book: HedgedBook, { terms = [] }: BookHead): boolean =>
  !book.isWatched || terms.length > 0 || hasRemovedUndated(book);

export function encodeMarket({ lastClose, recentDates }: BookValuerState, history: ReturnHistory): StoredMarket {
  return { close: lastClose, dates: recentDates, returns: history.days, moments: history.covariance };
}

export function decodeValuer({ close, dates }: StoredMarket): BookValuerState {
  return { lastClose: close, recentDates: dates };
}

export function decodeHistory({ returns, moments }: StoredMarket): ReturnHistory {
  return { days: returns, covariance: moments };
}

export function encodePortfolio({
  notionals,
  rebalancedOn,
  estimate,
  isAtFault,
}: HedgePortfolioState): StoredPortfolio {
  return { faces: [...notionals], rebalancedOn, learned: estimate, isAtFault };
}

export function decodePortfolio({ faces, rebalancedOn, learned, isAtFault }: StoredPortfolio): HedgePortfolioState {
  return { notionals: new Map(faces), rebalancedOn, estimate: learned, isAtFault };
}
