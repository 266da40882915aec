// From positions as they were stated to contracts that can be valued on any day.
import { firstOf } from "../../util/collections.ts";
import { InputError } from "../../util/errors.ts";
import type { Percent } from "../curves/units.ts";
import { following } from "../dates/business-days.ts";
import { type DayNumber, dayNumber, daysBetween, earlierOf, type IsoDate } from "../dates/dates.ts";
import { accruedInterest, type Bond, bondOf, bondPayments, PAR, settlementOf } from "../instruments/bond.ts";
import { cmeConversionFactor } from "../instruments/conversion-factor.ts";
import { bondSpecOf, type ListedBond } from "../instruments/dated-spec.ts";
import { paidBetween } from "../instruments/payments.ts";
import {
  type BondSpec,
  type FutureSpec,
  faceOf,
  type LeftOut,
  type SecuritySpec,
  type SwapSpec,
} from "../instruments/security-spec.ts";
import { swapScheduleOf } from "../instruments/swap.ts";
import type { DiscountCurve } from "../pricing/discount-curve.ts";
import { discountOf, legOfPayments } from "../pricing/legs.ts";
import { spreadFor } from "../pricing/spread.ts";
import { parSwapRate, type Swap } from "../pricing/swap-legs.ts";
import type { Securities } from "./book.ts";

interface Held {
  readonly id: string;
  /** Positive is long, or receives the fixed rate. */
  readonly face: number;
}

export interface HeldBond extends Held {
  readonly type: BondSpec["type"];
  readonly bond: Bond;
  /** 0 for a bond without a price. */
  readonly spread: Percent;
}

export interface HeldFuture extends Omit<HeldBond, "type"> {
  readonly type: "future";
  readonly delivery: DayNumber;
  readonly conversionFactor: number;
}

export interface HeldSwap extends Held {
  readonly type: "swap";
  readonly swap: Swap;
}

export type Security = HeldBond | HeldFuture | HeldSwap | (Held & { readonly type: "cash" });

export const isBond = (held: Security): held is HeldBond => ["bond", "bill", "strip"].includes(held.type);

export interface Portfolio {
  /** The day of the curve that the positions and their prices are taken to be of. */
  readonly date: IsoDate;
  readonly securities: readonly Security[];
  /** The bonds that may be bought, each with a face of 1. */
  readonly listed: readonly { readonly entry: ListedBond; readonly bond: HeldBond }[];
  readonly leftOut: readonly LeftOut[];
  readonly notes: readonly string[];
}

/** The curve of the last day on or before a date, if there is one. */
export type CurveLookup = (date: IsoDate) => DiscountCurve | undefined;

/** A price or a par rate is not set against a curve that is further from its date. */
const MOST_DAYS_APART = 7;
const MOST_NAMED = 5;

interface Opening {
  readonly held: Securities;
  readonly date: IsoDate;
  readonly today: DayNumber;
  readonly curve: DiscountCurve;
  readonly curveOn: CurveLookup;
  readonly usesPrices: boolean;
}

/** The days whose curves `openPortfolio` asks for: those of listed prices, and the starts of swaps at par. */
export function namedDatesOf({ specs, listed = [] }: Securities): IsoDate[] {
  const starts = specs.flatMap((spec) => (spec.type === "swap" && spec.rate === "par" && spec.start ? spec.start : []));
  return [...starts, ...listed.flatMap(({ priceDate }) => priceDate ?? [])];
}

/** `curve` is that of the holdings' date, or the nearest to it. What cannot be valued joins the rows that are left out. */
export function openPortfolio(held: Securities, curve: DiscountCurve, curveOn: CurveLookup): Portfolio {
  const { date } = curve.quotes;
  const usesPrices = Math.abs(daysBetween(held.date ?? date, date)) <= MOST_DAYS_APART;
  const opening = { held, date, today: dayNumber(date), curve, curveOn, usesPrices };

  const securities: Security[] = [];
  const leftOut = [...held.leftOut];
  for (const spec of held.specs) {
    try {
      securities.push(openSecurity(spec, opening));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      leftOut.push({ id: spec.id, face: faceOf(spec), reason: error.message });
    }
  }

  const notes: string[] = [];
  if (!usesPrices) {
    notes.push(
      `The holdings are of ${held.date}, and the nearest curve is of ${date}. They are taken as held on that day, and any prices are not used.`,
    );
  }
  const unstarted = held.specs.filter(
    (spec) => spec.type === "swap" && spec.rate !== "par" && spec.maturity && !spec.start,
  );
  if (unstarted.length > 0) {
    const ids = unstarted.slice(0, MOST_NAMED).map(({ id }) => id);
    notes.push(
      `A swap that states no start is taken to be new, and has accrued nothing: ${ids.join(", ")}. Give its start date.`,
    );
  }
  const listed = (held.listed ?? []).map((entry) => ({ entry, bond: openListed(entry, opening, notes) }));
  return { date, securities, listed, leftOut, notes: [...new Set(notes)] };
}

/** Its price is set against the curve of its own date. One that has matured is kept, and is never offered. */
function openListed(entry: ListedBond, opening: Opening, notes: string[]): HeldBond {
  const { id, price, priceDate } = entry;
  const bond = bondOf(bondSpecOf(entry), opening.held);
  const curve = priceDate ? opening.curveOn(priceDate) : opening.curve;
  const unpriced = { type: "bond", id, face: 1, bond, spread: 0 } as const;
  if (!curve || (priceDate && daysBetween(curve.quotes.date, priceDate) > MOST_DAYS_APART)) {
    if (price !== undefined)
      notes.push(`There is no curve of ${priceDate}, so the listed prices of that day are not used.`);
    return unpriced;
  }
  const today = dayNumber(curve.quotes.date);
  const settlement = settlementOf(bond, today);
  if (settlement >= bond.cycle.maturity) return unpriced;
  const pricing = priceDate ? { ...opening, today, curve, usesPrices: true } : opening;
  return { ...unpriced, spread: spreadAt(bond, settlement, price, pricing) };
}

function openSecurity(spec: SecuritySpec, opening: Opening): Security {
  if (spec.type === "cash") return { type: "cash", id: spec.id, face: spec.amount };
  if (spec.type === "swap") return openSwap(spec, opening);
  if (spec.type === "future") return openFuture(spec, opening);
  return openBond(spec, opening);
}

function openBond(spec: BondSpec, opening: Opening): Security {
  const { id, type, face, price } = spec;
  const { today } = opening;
  const bond = bondOf(spec, opening.held);
  const { maturity } = bond.cycle;
  if (following(bond.calendar, maturity) <= today) throw new InputError(`it matured on ${spec.maturity}`);

  const settlement = settlementOf(bond, today);
  if (settlement >= maturity) {
    // It can no longer be sold, and its last payment is as good as cash.
    const lastPayment = paidBetween(bondPayments(bond, maturity - 1), Number.NEGATIVE_INFINITY, maturity);
    return { type: "cash", id, face: (face * lastPayment) / PAR };
  }
  return { type, id, face, bond, spread: spreadAt(bond, settlement, price, opening) };
}

/** The spread at which a bond has this clean price, for settlement on that day. */
function spreadAt(bond: Bond, settlement: DayNumber, price: number | undefined, opening: Opening): Percent {
  const { today, curve, usesPrices } = opening;
  if (price === undefined || !usesPrices) return 0;
  const leg = legOfPayments(bondPayments(bond, today), today, settlement);
  const spread = spreadFor(leg, discountOf(curve), price + accruedInterest(bond, settlement));
  if (!Number.isFinite(spread)) throw new InputError(`no spread to the curve gives its price of ${price}`);
  return spread;
}

function openFuture(spec: FutureSpec, opening: Opening): HeldFuture {
  const bond = bondOf({ ...spec, type: "bond" }, opening.held);
  const delivery = dayNumber(spec.delivery);
  if (delivery <= opening.today) throw new InputError(`its delivery was on ${spec.delivery}`);
  if (delivery >= bond.cycle.maturity) throw new InputError("its bond matures before its delivery");
  if (spec.conversionFactor === undefined && bond.market !== "us") {
    throw new InputError("a future outside the us market needs its conversion factor");
  }

  const conversionFactor = spec.conversionFactor ?? cmeConversionFactor(spec.coupon, spec.maturity, spec.delivery);
  const spread = spreadAt(bond, delivery, spec.price && spec.price * conversionFactor, opening);
  return { type: "future", id: spec.id, face: faceOf(spec), bond, delivery, conversionFactor, spread };
}

function openSwap(spec: SwapSpec, opening: Opening): HeldSwap {
  const { held, date, today } = opening;
  const schedule = swapScheduleOf(spec, held, date);
  const running = schedule.floating.find(({ end }) => end > today);
  if (!running) throw new InputError("it has matured");

  const fixing = spec.fixing === undefined ? null : { start: running.start, rate: spec.fixing };
  let { rate } = spec;
  if (rate === "par") {
    const curve = parCurveOf(spec, opening);
    const struck = Math.min(dayNumber(curve.quotes.date), firstOf(schedule.fixed).start);
    rate = parSwapRate(schedule, struck, discountOf(curve));
  }
  return { type: "swap", id: spec.id, face: faceOf(spec), swap: { ...schedule, rate, fixing } };
}

function parCurveOf({ start }: SwapSpec, { date, curve, curveOn }: Opening): DiscountCurve {
  const struck = earlierOf(date, start);
  const found = struck === date ? curve : curveOn(struck);
  if (found && daysBetween(found.quotes.date, struck) <= MOST_DAYS_APART) return found;
  throw new InputError(`there is no curve of ${struck} to give its par rate. State its fixed rate`);
}
