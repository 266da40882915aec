// What a hedge is worth from close to close, with the cash that its instruments have cost and paid.
import { fundedValue, type Holding, type Notionals } from "../portfolio/positions.ts";
import type { RiskDay } from "./return-history.ts";
import type { Revaluation } from "./revaluation.ts";

/** The hedge from one close to the next. */
export interface HedgePeriod {
  readonly notionals: Notionals;
  /** Of the trades that led to it. */
  readonly cost: number;
  /** With its cash, and before that cost. */
  readonly opening: number;
  readonly closing: number;
}

/** A hedge after a close. The hedger stores it under these keys. */
export interface HedgeAccount {
  /** Before the day's trades, which change it only by their `cost`. */
  readonly value: number;
  readonly cost: number;
  readonly isLive: boolean;
}

/** Of fills, against the trades that they replace. */
export interface FillEffect {
  readonly cost: number;
  /** What late fills had gained by the last close. It restates that close's value. */
  readonly earlierGain: number;
}

/** What holdings that have been replaced take over from the hedge. */
export interface Takeover {
  readonly positions: readonly Holding[];
  /** At the last close: those positions, and the hedge's cash up to the file's date, which the file's cash includes. */
  readonly value: number;
}

export function accountWithFills(account: HedgeAccount, { cost, earlierGain }: FillEffect): HedgeAccount {
  return { ...account, value: account.value + earlierGain, cost: account.cost + cost };
}

export function hedgeGainOf(
  { previous, interest, instrument }: Revaluation,
  { notionals, cost, opening }: Omit<HedgePeriod, "closing">,
): number {
  const cash = opening - cost - fundedValue(previous, notionals);
  let gain = interest * cash - cost;
  for (const [id, notional] of notionals) gain += notional * (instrument(id)?.gain ?? 0);
  return gain;
}

/** Positions that are owned outright, and whose gains are paid out. */
export function ownedPeriod(day: RiskDay, notionals: Notionals): HedgePeriod {
  const opening = fundedValue(day.revaluation?.previous ?? day, notionals);
  return { notionals, cost: 0, opening, closing: fundedValue(day, notionals) };
}

/** Until it is live, a hedge is on paper: bought on credit, and worth nothing. Then it keeps its gains. */
export function tradedPeriod(
  day: RiskDay,
  notionals: Notionals,
  before: HedgeAccount | undefined,
  isLive: boolean,
): HedgePeriod {
  const cost = before?.cost ?? 0;
  if (!isLive) return { notionals, cost, opening: 0, closing: 0 };
  if (!before?.isLive || !day.revaluation) return ownedPeriod(day, notionals);

  const period = { notionals, cost, opening: before.value };
  const gain = hedgeGainOf(day.revaluation, period);
  // Where a curve gave the instruments no price, the account stands still.
  return { ...period, closing: before.value + (Number.isFinite(gain) ? gain : -cost) };
}

/** What the hedge's trades have cost and paid, up to this close. */
export const cashOfHedge = (day: RiskDay, { notionals, closing }: HedgePeriod): number =>
  closing - fundedValue(day, notionals);
