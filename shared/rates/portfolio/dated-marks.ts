// What a dated instrument is worth at a close, and what it gains to the next.
import { lastOf } from "../../util/collections.ts";
import { curveTime, type DayNumber } from "../dates/dates.ts";
import { accruedInterest, bondPayments, PAR, settlementOf } from "../instruments/bond.ts";
import { paidBetween } from "../instruments/payments.ts";
import { discountOf, flowsOfLegs, type Leg, legOfPayments, scaledLeg, valueOfLegs } from "../pricing/legs.ts";
import { lessSpread } from "../pricing/spread.ts";
import { annuityOf, swapPaidBetween } from "../pricing/swap-legs.ts";
import { valueFlows } from "../pricing/valuation.ts";
import type { DatedInstrument } from "./dated-instrument.ts";
import type { MarkedInstrument } from "./marked-instrument.ts";
import { bondLeg, futureLeg, heldSwapLeg, type PricingDay, spreadStart } from "./security-legs.ts";

/** A day, with the date from which the bonds' spreads run. */
export interface SpreadDay extends PricingDay {
  readonly holdingsDay: DayNumber;
}

/** Whether it has matured or been delivered. A bond ends when a trade would settle on or after its maturity. */
export function hasEnded({ unit }: Pick<DatedInstrument, "unit">, today: DayNumber): boolean {
  if (unit.type === "swap") return lastOf(unit.swap.fixed).end <= today;
  if (unit.type === "future") return unit.delivery <= today;
  return settlementOf(unit.bond, today) >= unit.bond.cycle.maturity;
}

function legOf({ unit }: DatedInstrument, day: SpreadDay): Leg {
  if (unit.type === "swap") return heldSwapLeg(unit, day);
  if (unit.type === "future") return futureLeg(unit, day.today);
  return scaledLeg(bondLeg(unit, day.today, day.holdingsDay), 1 / PAR);
}

/** `level` is the value of its leg. A weight counts a swap at its notional, and a future at its price. */
function pricesOf({ unit }: DatedInstrument, { today, curve }: SpreadDay, level: number) {
  if (unit.type === "swap") {
    const annuity = annuityOf(unit.swap, today, discountOf(curve));
    const quote = { price: unit.swap.rate - (100 * level) / annuity, valuePerPoint: -annuity / 100 };
    return { kind: "swap", end: lastOf(unit.swap.fixed).end, value: level, size: 1, quote } as const;
  }
  const end = unit.bond.cycle.maturity;
  if (unit.type === "future") {
    const price = PAR * level - accruedInterest(unit.bond, unit.delivery) / unit.conversionFactor;
    return { kind: "future", end, value: 0, size: price / PAR, quote: { price, valuePerPoint: 1 / PAR } } as const;
  }
  const price = PAR * level - accruedInterest(unit.bond, settlementOf(unit.bond, today));
  return { kind: "bond", end, value: level, size: level, quote: { price, valuePerPoint: 1 / PAR } } as const;
}

export function markDated(dated: DatedInstrument, day: SpreadDay, isEligible: boolean): MarkedInstrument {
  const { terms, unit } = dated;
  const { curve, today } = day;
  const leg = legOf(dated, day);
  const { kind, end, value, size, quote } = pricesOf(dated, day, valueOfLegs([leg], discountOf(curve)));
  return {
    id: unit.id,
    kind,
    group: terms.group,
    trading: terms.trading,
    tenor: curveTime(today, end),
    isQuoted: true,
    isEligible,
    // The leg's flows are worth nothing together, and an amount that is due today moves with no rate.
    perUnit: valueFlows([...flowsOfLegs([leg], curve), { tenor: 0, amount: size }], curve),
    value,
    leg,
    quote,
    logPrice: null,
    dated,
  };
}

/** Per unit, from one close to the next. `spreadGain` is the part of the gain that a bond's spread earned. */
export function gainOfDated(dated: DatedInstrument, previous: SpreadDay, day: SpreadDay) {
  const { unit } = dated;
  const discount = discountOf(day.curve);
  // A future that was not rolled is closed at the last close before its delivery.
  if (unit.type === "future" && hasEnded(dated, day.today)) {
    return { leg: scaledLeg(legOf(dated, previous), 0), gain: 0, spreadGain: 0 };
  }
  const leg = legOf(dated, day);
  const level = valueOfLegs([leg], discount);
  const change = level - valueOfLegs([legOf(dated, previous)], discountOf(previous.curve));
  if (unit.type === "future") return { leg, gain: change, spreadGain: 0 };
  if (unit.type === "swap") {
    const paid = swapPaidBetween(unit.swap, previous.today, day.today, day.shortRates);
    return { leg, gain: change + paid, spreadGain: 0 };
  }

  const { bond, spread } = unit;
  const payments = bondPayments(bond, previous.today);
  const settlement = settlementOf(bond, day.today);
  const paid = paidBetween(payments, settlementOf(bond, previous.today), settlement) / PAR;
  const atLastSpread = lessSpread(payments, spread, spreadStart(bond, previous.today, day.holdingsDay));
  const spreadGain = level - valueOfLegs([legOfPayments(atLastSpread, day.today, settlement)], discount) / PAR;
  return { leg, gain: change + paid, spreadGain };
}
