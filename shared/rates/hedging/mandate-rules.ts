// A book's mandate and limits, as rules on one day's trades.

import { total } from "../../math/statistics.ts";
import { percentLabel, wholeAmount } from "../../util/format.ts";
import { type Book, directionOf } from "../portfolio/book.ts";
import type { MarkedBook } from "../portfolio/book-valuer.ts";
import { hasEnded } from "../portfolio/dated-marks.ts";
import { swapGroup } from "../portfolio/listed-instruments.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { grossPosition, heldInstruments, type Notionals, notionalOf, wholeFace } from "../portfolio/positions.ts";
import type { Security } from "../portfolio/securities.ts";
import { durationOf, type Valuation } from "../pricing/valuation.ts";
import { hedgedFlows } from "./hedge-goal.ts";
import { DEFAULT_HEDGE_RATIO_BAND } from "./mandate.ts";
import type { HedgedBook } from "./policy.ts";
import { costPerUnit } from "./rebalancing.ts";
import { FREE, fixedAt, type Range, type Rule, type RuleRow } from "./trade-search/problem.ts";

export interface MandateInputs {
  readonly book: HedgedBook;
  readonly day: MarkedBook;
  /** What the hedge is to match. */
  readonly goal: Valuation;
  readonly held: Notionals;
  /** One for each unknown. */
  readonly instruments: readonly MarkedInstrument[];
  /** What the hedge's trades have cost and paid so far. */
  readonly hedgeCash: number;
}

/** Of the cap on the gross position. */
const GROSS_MARGIN = 0.02;

/** The share of the book that one unit of face is. */
export const unitWeight = ({ size }: MarkedBook, { perUnit }: MarkedInstrument): number => perUnit.presentValue / size;

const isNamed = ({ id, group }: MarkedInstrument, name: string): boolean => name === id || name === group;

export const isLocked = ({ mandate }: HedgedBook, instrument: MarkedInstrument): boolean =>
  mandate?.locked?.some((name) => isNamed(instrument, name)) ?? false;

export function mandateRules(inputs: MandateInputs): Rule[] {
  return [locked, noShortBonds, longOnly, positionLimits, grossCap, cashAvailable, hedgeRatio].flatMap((rule) =>
    rule(inputs),
  );
}

const heldWeight = ({ day, held }: MandateInputs, instrument: MarkedInstrument): number =>
  wholeFace(day, held, instrument.id) * unitWeight(day, instrument);

function locked({ book, instruments }: MandateInputs): Rule[] {
  const ranges = instruments.map((instrument) => (isLocked(book, instrument) ? fixedAt(0) : undefined));
  return ranges.some(Boolean) ? [{ name: "the locked holdings", ranges }] : [];
}

/** Where the rule is only the default, a short position that is held already may stay. */
function noShortBonds(inputs: MandateInputs): Rule[] {
  const { book, instruments } = inputs;
  const stated = book.mandate?.shortBonds;
  if ((stated ?? !book.dated) || !instruments.some(({ kind }) => kind === "bond")) return [];
  const ranges = instruments.map((instrument): Range | undefined => {
    const toClose = -heldWeight(inputs, instrument);
    return instrument.kind === "bond"
      ? { ...FREE, least: stated === false ? toClose : Math.min(0, toClose) }
      : undefined;
  });
  return [{ name: "no short bonds", ranges }];
}

function longOnly(inputs: MandateInputs): Rule[] {
  const { book, instruments } = inputs;
  if (!book.longOnly) return [];
  const ranges = instruments.map((instrument) => {
    const toClose = -heldWeight(inputs, instrument);
    return directionOf(book) > 0 ? { ...FREE, least: toClose } : { ...FREE, most: toClose };
  });
  return [{ name: "long-only positions", ranges }];
}

function positionLimits({ book, day, held, instruments }: MandateInputs): Rule[] {
  if (!book.mandate?.positions) return [];
  const all = day.instruments.offeredAnd(held);
  const {
    universe,
    day: { today },
  } = day.instruments;
  const onlyHeld = (day.securities?.portfolio.securities ?? []).filter(
    (one) => one.type !== "cash" && universe.statedFace(one.id) === 0 && !hasEnded({ unit: one }, today),
  );
  const limits = Object.entries(book.mandate.positions).filter(([name]) => !hasMatured(day, name));
  return limits.flatMap(([name, { min, max }]) => {
    const traded = all.filter((one) => isNamed(one, name)).map(({ id }) => wholeFace(day, held, id));
    const isOfName = (one: Security) =>
      one.id === name || (one.type === "swap" && swapGroup(one.swap, book.dated?.swaps ?? []) === name);
    const face = total([...traded, ...onlyHeld.filter(isOfName).map((one) => one.face)]);
    const rowFor = (sign: number, bound: number): RuleRow => ({
      change: instruments.map((one) => (isNamed(one, name) ? sign / one.perUnit.presentValue : 0)),
      most: (sign * (bound - face)) / day.size,
    });
    const rules: Rule[] = [];
    if (min !== undefined)
      rules.push({ name: `a face of at least ${wholeAmount(min)} of ${name}`, rows: [rowFor(-1, min)] });
    if (max !== undefined)
      rules.push({ name: `a face of at most ${wholeAmount(max)} of ${name}`, rows: [rowFor(1, max)] });
    return rules;
  });
}

/** A limit ends with its security. */
function hasMatured({ securities, instruments }: MarkedBook, name: string): boolean {
  const { securities: held = [], listed = [] } = securities?.portfolio ?? {};
  const unit = held.find(({ id }) => id === name) ?? listed.find(({ entry }) => entry.id === name)?.bond;
  return unit !== undefined && unit.type !== "cash" && hasEnded({ unit }, instruments.day.today);
}

function grossCap({ book: { maxGross }, day, held, instruments }: MandateInputs): Rule[] {
  if (maxGross === undefined) return [];
  const most = maxGross - grossPosition(day, held);
  const row = { gross: instruments.map(() => 1), most, margin: GROSS_MARGIN * maxGross };
  return [{ name: `a gross position of at most ${maxGross}`, rows: [row] }];
}

/** The mandate's amount stands in for the holdings' cash. Coupons, payments and trades have changed either since. */
export function cashOf(
  book: Book & Pick<HedgedBook, "mandate">,
  { securities }: MarkedBook,
  hedgeCash: number,
): number {
  const stated = book.mandate?.cash;
  const own = typeof stated === "number" ? stated + (securities?.accruedCash ?? 0) : (securities?.cash ?? 0);
  return own + hedgeCash;
}

/** An overdraft stops purchases. It forces no sale. */
function cashAvailable({ book, day, instruments, hedgeCash }: MandateInputs): Rule[] {
  if (book.mandate?.cash === undefined) return [];
  const cash = Math.max(0, cashOf(book, day, hedgeCash));
  const row = {
    change: instruments.map(({ kind }) => (kind === "bond" ? 1 : 0)),
    traded: instruments.map((one) => (one.kind === "bond" ? costPerUnit(book, one) / one.perUnit.presentValue : 0)),
    most: cash / day.size,
  };
  return [{ name: `the cash available, ${wholeAmount(cash)}`, rows: [row] }];
}

function hedgeRatio({ book, day, goal, held, instruments }: MandateInputs): Rule[] {
  const { hedgeRatio: ratio, hedgeRatioBand: band = DEFAULT_HEDGE_RATIO_BAND } = book.mandate ?? {};
  const { moneyDuration } = hedgedFlows(day);
  if (ratio === undefined || moneyDuration === 0) return [];
  const direction = directionOf(book);
  const ofHedge = heldInstruments(day, held).map(({ id, perUnit }) => notionalOf(held, id) * perUnit.moneyDuration);
  const excess = (direction * total(ofHedge) - goal.moneyDuration) / moneyDuration;
  const rows = [1, -1].map((sign) => ({
    change: instruments.map(({ perUnit }) => (sign * direction * durationOf(perUnit) * day.size) / moneyDuration),
    most: band - sign * excess,
    margin: band / 2,
  }));
  return [{ name: `a hedge ratio of ${percentLabel(ratio)} ± ${percentLabel(band)}`, rows }];
}
