// A marked book position by position: each one's terms, price and legs.
import { lastOf } from "../../util/collections.ts";
import { type Percent, withoutNegativeZero, type Years } from "../curves/units.ts";
import { dayNumber, fromDayNumber, type IsoDate } from "../dates/dates.ts";
import { accruedInterest, PAR, settlementOf } from "../instruments/bond.ts";
import { yieldOf } from "../pricing/bond-yield.ts";
import { discountOf, type Leg, legOfFlows, scaledLeg, valueOfLegs } from "../pricing/legs.ts";
import { type Book, directionOf } from "./book.ts";
import type { MarkedBook } from "./book-valuer.ts";
import type { SpreadDay } from "./dated-marks.ts";
import { fundedValue, heldInstruments, type Notionals, notionalOf } from "./positions.ts";
import { type HeldBond, type HeldFuture, type HeldSwap, isBond, type Security } from "./securities.ts";
import type { MarkedSecurities } from "./securities-valuer.ts";
import { bondLeg, deliveredLeg, futureLeg, heldSwapLeg } from "./security-legs.ts";

export const POSITION_TYPES = [
  "bond",
  "bill",
  "strip",
  "swap",
  "future",
  "cash",
  "constant-maturity",
  "liability",
] as const;

/** A field that does not apply to its type is null. */
export interface PositionTerms {
  id: string;
  type: (typeof POSITION_TYPES)[number];
  /** Positive is long, or receives the fixed rate. */
  face: number | null;
  /** In percent: a bond's coupon, or a swap's fixed rate. */
  coupon: Percent | null;
  maturity: IsoDate | null;
  /** The day that the price is for: a bond's settlement, or a future's delivery. */
  settlement: IsoDate | null;
  /** With accrued interest. */
  value: number;
  /** Per 100, like `accrued`. For a future it is the contract's price. */
  cleanPrice: number | null;
  accrued: number | null;
  /** In percent, by its market's formula. */
  yield: Percent | null;
  /** To that yield, in years. */
  modifiedDuration: Years | null;
  /** Over the zero curve, in percent. It is 0 for a bond without a price. */
  spread: Percent | null;
}

export interface Line {
  readonly terms: PositionTerms;
  readonly legs: readonly Leg[];
}

const NO_TERMS = {
  face: null,
  coupon: null,
  maturity: null,
  settlement: null,
  cleanPrice: null,
  accrued: null,
  yield: null,
  modifiedDuration: null,
  spread: null,
};

function lineOf(
  { id, type, ...stated }: Pick<PositionTerms, "id" | "type" | "value"> & Partial<PositionTerms>,
  legs: Leg[],
): Line {
  return { terms: { id, type, ...NO_TERMS, ...stated }, legs };
}

const cashLine = (id: string, value: number): Line => lineOf({ id, type: "cash", face: value, value }, []);

/**
 * The securities in the holdings' order, and then the hedge and the liabilities. They sum to the book. They come one
 * at a time, so that the legs of a large portfolio are never all in memory.
 */
export function* linesOf(book: Book, day: MarkedBook, held: Notionals, hedgeValue: number): Generator<Line> {
  if (day.securities) yield* portfolioLines(day.securities, tradedHoldings(day, held));
  yield* hedgeLines(day, held);
  const hedgeCash = hedgeValue - fundedValue(day, held);
  if (hedgeCash) yield cashLine("cash of the hedge", hedgeCash);

  for (const { id, flows } of day.liabilities) {
    const legs = [scaledLeg(legOfFlows(flows), -directionOf(book))];
    yield lineOf({ id, type: "liability", value: valueOfLegs(legs, discountOf(day.curve)) }, legs);
  }
}

/** What the hedge has bought or sold of the holdings, by id. */
const tradedHoldings = ({ instruments }: MarkedBook, held: Notionals): Notionals =>
  new Map([...held].filter(([id]) => instruments.universe.statedFace(id) !== 0));

/** A trade in a holding changes the face of its first row. */
function* portfolioLines(marked: MarkedSecurities, traded: Notionals = new Map()): Generator<Line> {
  const { portfolio, accruedCash } = marked;
  const day = { ...marked.day, holdingsDay: dayNumber(portfolio.date) };
  const uncounted = new Map(traded);
  for (const security of portfolio.securities) {
    const change = notionalOf(uncounted, security.id);
    uncounted.delete(security.id);
    if (change === 0) yield* securityLines(security, day);
    else if (security.face + change !== 0) yield* securityLines({ ...security, face: security.face + change }, day);
  }
  if (accruedCash) yield cashLine(`cash since ${portfolio.date}`, accruedCash);
}

export const securityValues = (marked: MarkedSecurities): PositionTerms[] =>
  Array.from(portfolioLines(marked), ({ terms }) => terms);

function hedgeLines(day: MarkedBook, held: Notionals): Line[] {
  const { universe } = day.instruments;
  return heldInstruments(day, held).flatMap(({ id, kind, value, leg, dated }): Line[] => {
    const face = notionalOf(held, id);
    if (face === 0 || universe.statedFace(id) !== 0) return [];
    if (dated) return securityLines({ ...dated.unit, face }, day.instruments.day);
    const type = kind === "future" ? "future" : "constant-maturity";
    return [lineOf({ id, type, face, value: withoutNegativeZero(face * value) }, [scaledLeg(leg, face)])];
  });
}

/** None for a security that has matured since the holdings' date. */
function securityLines(security: Security, day: SpreadDay): Line[] {
  if (isBond(security)) return bondLines(security, day);
  if (security.type === "swap") return swapLines(security, day);
  if (security.type === "future") return futureLines(security, day);
  return [cashLine(security.id, security.face)];
}

function bondLines(held: HeldBond, day: SpreadDay): Line[] {
  const { id, type, face, bond, spread } = held;
  const settlement = settlementOf(bond, day.today);
  if (settlement >= bond.cycle.maturity) return [];
  const leg = bondLeg(held, day.today, day.holdingsDay);
  const dirtyPrice = valueOfLegs([leg], discountOf(day.curve));
  const accrued = accruedInterest(bond, settlement);
  const terms = {
    id,
    type,
    face,
    coupon: bond.coupon,
    maturity: fromDayNumber(bond.cycle.maturity),
    settlement: fromDayNumber(settlement),
    value: (face * dirtyPrice) / PAR,
    cleanPrice: dirtyPrice - accrued,
    accrued,
    ...yieldOf(bond, settlement, dirtyPrice),
    spread,
  };
  return [lineOf(terms, [scaledLeg(leg, face / PAR)])];
}

function swapLines(held: HeldSwap, day: SpreadDay): Line[] {
  const { id, type, face, swap } = held;
  const { end } = lastOf(swap.fixed);
  if (end <= day.today) return [];
  const legs = [heldSwapLeg(held, day)];
  const value = valueOfLegs(legs, discountOf(day.curve));
  return [lineOf({ id, type, face, coupon: swap.rate, maturity: fromDayNumber(end), value }, legs)];
}

function futureLines(held: HeldFuture, day: SpreadDay): Line[] {
  const { id, type, face, bond, delivery, conversionFactor, spread } = held;
  if (delivery <= day.today) return [];
  const forwardPrice = valueOfLegs([deliveredLeg(held, day.today)], discountOf(day.curve));
  const terms = {
    id,
    type,
    face,
    coupon: bond.coupon,
    maturity: fromDayNumber(bond.cycle.maturity),
    settlement: fromDayNumber(delivery),
    value: 0,
    cleanPrice: (forwardPrice - accruedInterest(bond, delivery)) / conversionFactor,
    spread,
  };
  return [lineOf(terms, [futureLeg(held, day.today)])];
}
