// Why each trade is on the list: the risk that it removes, beside what it costs.

import { weightedSum } from "../../math/least-squares.ts";
import { leastBy } from "../../math/statistics.ts";
import { tenorLabel } from "../curves/tenor.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import {
  heldInstruments,
  type Notionals,
  notionalOf,
  reversed,
  wholeFace,
  withChanges,
} from "../portfolio/positions.ts";
import { covarianceOfExposures } from "../risk/ewma-covariance.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { dv01Of } from "../risk/risk-figures.ts";
import type { Decision } from "./hedge-portfolio.ts";
import type { Trade } from "./rebalancing.ts";
import { isRemoved } from "./removed-positions.ts";
import { mustRoll } from "./rolls.ts";

/** The first release's hedges have none of these fields. */
export interface ExplainedTrade extends Trade {
  kind?: MarkedInstrument["kind"] | undefined;
  /** At the curve's mid: a clean price per 100, or a rate in percent for a swap or a DI1. */
  price?: number | undefined;
  /** What it adds to the book's change in value if all rates rise by 1 bp. */
  dv01?: number | undefined;
  /** Its share of the fall in the standard deviation of a day's gain, in money. The shares sum to that fall. */
  riskRemoved?: number | null | undefined;
  reason?: string | undefined;
}

/** `after` are the positions that the trades lead to. */
export function explainTrades(book: Book, day: RiskDay, after: Notionals, decision: Decision): ExplainedTrade[] {
  const { trades, breaches = [] } = decision;
  if (trades.length === 0) return [];
  const before = withChanges(after, reversed(trades));
  const instruments = trades.map(({ instrument }) => day.instruments.named(instrument)!);
  const shares = riskShares(book, day, before, trades, instruments);
  const rolled = instruments.filter((instrument) => mustRoll(instrument, day));

  function reasonOf({ face }: Trade, instrument: MarkedInstrument, riskRemoved: number | null): string {
    if (day.size === 0) return "No cash flow is left to hedge.";
    if (isRemoved(book, day, instrument)) {
      const verb = notionalOf(after, instrument.id) === 0 ? "Closes" : "Reduces";
      return `${verb} an instrument that has been removed from the book.`;
    }
    const old = rolled.find(({ group }) => group === instrument.group);
    if (old === instrument) return "Closes the contract before its delivery.";
    if (old) return `Takes the place of ${old.id}.`;
    const near = tenorLabel(mainTenor(day, instrument));
    if ((riskRemoved ?? 1) > 0) return `The book loses if rates near ${near} ${face > 0 ? "fall" : "rise"}.`;
    if (breaches.length > 0)
      return `${trades.length > 1 ? "Part of meeting" : "Meets"} the mandate: ${breaches.join("; ")}.`;
    if (trades.length > 1) return `Balances the other trades near ${near}.`;
    const isSmaller = Math.abs(wholeFace(day, after, instrument.id)) < Math.abs(wholeFace(day, before, instrument.id));
    return isSmaller ? "Reduces a position that removes too little risk." : "Follows the strategy's target.";
  }

  return trades.map((trade, i) => {
    const instrument = instruments[i]!;
    const riskRemoved = shares?.[i] ?? null;
    return {
      ...trade,
      kind: instrument.kind,
      price: instrument.quote.price,
      dv01: dv01Of(trade.face * instrument.perUnit.moneyDuration),
      riskRemoved,
      reason: reasonOf(trade, instrument, riskRemoved),
    };
  });
}

/** The key rate that moves it most. */
function mainTenor({ curve }: RiskDay, { perUnit: { exposure } }: MarkedInstrument): number {
  return curve.keyTenors[leastBy([...exposure.keys()], (k) => -exposure[k]!)]!;
}

/** σ₀ − σ₁ = −Σ tᵢ′C(e₀ + e₁) / (σ₀ + σ₁), where the trades tᵢ take the exposure from e₀ to e₁. */
function riskShares(
  book: Book,
  day: RiskDay,
  before: Notionals,
  trades: readonly Trade[],
  instruments: readonly MarkedInstrument[],
): number[] | null {
  const held = heldInstruments(day, before);
  const opening = weightedSum(
    [-directionOf(book), ...held.map(({ id }) => notionalOf(before, id))],
    [day.target.exposure, ...held.map(({ perUnit }) => perUnit.exposure)],
  );
  const traded = instruments.map(({ perUnit }, i) => perUnit.exposure.map((amount) => trades[i]!.face * amount));
  const closing = weightedSum([1, ...traded.map(() => 1)], [opening, ...traded]);
  const [ofOpening = [], ofClosing = []] = covarianceOfExposures(day.history.covariance, day.curve.keyTenors, [
    opening,
    closing,
    ...traded,
  ]);
  const deviations = Math.sqrt(Math.max(0, ofOpening[0]!)) + Math.sqrt(Math.max(0, ofClosing[1]!));
  // The returns are in percent.
  return deviations > 0 ? traded.map((_, i) => -(ofOpening[i + 2]! + ofClosing[i + 2]!) / deviations / 100) : null;
}
