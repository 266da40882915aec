// One security on one day, as legs in money.
import type { DayNumber } from "../dates/dates.ts";
import { type Bond, bondPayments, PAR, settlementOf } from "../instruments/bond.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { type Leg, legOfPayments, scaledLeg } from "../pricing/legs.ts";
import type { ShortRates } from "../pricing/short-rates.ts";
import { lessSpread } from "../pricing/spread.ts";
import { swapLeg } from "../pricing/swap-legs.ts";
import type { HeldBond, HeldFuture, HeldSwap } from "./securities.ts";

export interface PricingDay {
  readonly today: DayNumber;
  readonly curve: DiscountCurve;
  readonly shortRates: ShortRates;
}

/**
 * A spread runs from the settlement of the holdings' date. On earlier days the bond is as dear or cheap as on that
 * date, since a spread that means little for a bill's last week would be absurd over years.
 */
export function spreadStart(bond: Bond, today: DayNumber, holdingsDay: DayNumber): DayNumber {
  return settlementOf(bond, Math.max(today, holdingsDay));
}

/** Per 100 of face. Its value is the dirty price. */
export function bondLeg({ bond, spread }: HeldBond, today: DayNumber, holdingsDay: DayNumber): Leg {
  const adjusted = lessSpread(bondPayments(bond, today), spread, spreadStart(bond, today, holdingsDay));
  return legOfPayments(adjusted, today, settlementOf(bond, today));
}

/** Per 100 of the bond's face. Its value is the bond's forward dirty price. */
export function deliveredLeg({ bond, spread, delivery }: HeldFuture, today: DayNumber): Leg {
  return legOfPayments(lessSpread(bondPayments(bond, delivery), spread, delivery), today, delivery);
}

/** A change in its value is the contracts' variation margin. */
export const futureLeg = (future: HeldFuture, today: DayNumber): Leg =>
  scaledLeg(deliveredLeg(future, today), future.face / PAR / future.conversionFactor);

export const heldSwapLeg = ({ swap, face }: HeldSwap, { today, shortRates }: PricingDay): Leg =>
  scaledLeg(swapLeg(swap, today, shortRates), face);
