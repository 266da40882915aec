// A strategy's trades under a mandate, from what is held.
import { dotProduct } from "../../math/least-squares.ts";
import { directionOf } from "../portfolio/book.ts";
import type { MarkedInstrument } from "../portfolio/marked-instrument.ts";
import { type Holding, type Notionals, notionalOf, wholeFace } from "../portfolio/positions.ts";
import { durationOf, type Valuation } from "../pricing/valuation.ts";
import type { RiskDay } from "../risk/return-history.ts";
import { goalBeside, goalOf } from "./hedge-goal.ts";
import { pricesOf } from "./mandate.ts";
import { mandateRules, unitWeight } from "./mandate-rules.ts";
import type { HedgedBook } from "./policy.ts";
import { costPerUnit } from "./rebalancing.ts";
import { isRemoved } from "./removed-positions.ts";
import { mustRoll } from "./rolls.ts";
import { efficientObjective, type MonthlyMoments, sizeMultiple } from "./strategies/efficient.ts";
import { checkEnough, type EstimationInputs, type Strategy } from "./strategies/strategy.ts";
import {
  brokenRules,
  FREE,
  fixedAt,
  isTrade,
  type Objective,
  type Range,
  type TradeProblem,
  type Variable,
} from "./trade-search/problem.ts";
import { bindingRules, searchTrades } from "./trade-search/search.ts";

export interface PlanInputs extends EstimationInputs {
  readonly book: HedgedBook;
  readonly strategy: Strategy;
  readonly estimate: unknown;
  /** After the day's rolls. */
  readonly held: Notionals;
  readonly hedgeCash: number;
}

export interface TradePlan {
  readonly changes: readonly Holding[];
  /** The terms of the mandate that the positions did not meet before. */
  readonly breaches: readonly string[];
  /** The terms of the mandate that keep the list from being better. It solves the problem again for each. */
  binding(): string[];
}

/** A trade's price doubles at this cost, as a share of its value: 1 bp. */
const DOUBLING_COST = 1e-4;
/** A future that is held for a year is sold and bought four times. */
const ROLL_TRADES = 8;
/** Each ticket is priced as a trade of this share of the book. */
const TICKET_SHARE = 0.15;
/** Without a stated lot, a dated instrument is traded in the power of ten that is at most this share of the book. */
const LOT_SHARE = 1 / 2000;

/** Throws an InputError that says why there are no such trades. */
export function planTrades(inputs: PlanInputs): TradePlan {
  const { book, day, held, strategy, hedgeCash } = inputs;
  const instruments = candidatesOf(inputs);
  const goal = goalOf(book.mandate, day);
  const isEfficient = !strategy.programme;
  const prices = isEfficient ? pricesOf(book) : { gross: 0, trading: 0 };
  const multiple = sizeMultiple(day);

  const variables = instruments.map((instrument): Variable => {
    const weight = unitWeight(day, instrument);
    const heldWeight = wholeFace(day, held, instrument.id) * weight;
    const priceOfCost =
      (prices.trading * costPerUnit(book, instrument)) / instrument.perUnit.presentValue / DOUBLING_COST;
    const isRolled = instrument.kind === "future" && instrument.dated !== null;
    return {
      held: heldWeight,
      range: rangeOf(instrument, heldWeight, day),
      grossPrice: (prices.gross + (isRolled ? ROLL_TRADES * priceOfCost : 0)) / multiple,
      tradingPrice: (prices.trading + priceOfCost) / multiple,
      lot: lotOf(inputs, instrument) * weight,
      leastTicket: (instrument.trading.leastTicket ?? book.mandate?.leastTicket ?? 0) * weight,
    };
  });
  const problem: TradeProblem = {
    ...objectiveOf(inputs, instruments, goal),
    variables,
    rules: mandateRules({ book, day, goal, held, instruments, hedgeCash }),
    ticketPrice: TICKET_SHARE * prices.trading,
  };

  const changes = searchTrades(problem).flatMap((change, i) => {
    const instrument = instruments[i]!;
    if (!isTrade(change)) return [];
    if (!isTrade(variables[i]!.held + change))
      return { instrument: instrument.id, face: -wholeFace(day, held, instrument.id) };
    const face = change / unitWeight(day, instrument);
    const lot = lotOf(inputs, instrument);
    return { instrument: instrument.id, face: lot > 0 ? lot * Math.round(face / lot) : face };
  });
  const noTrades = variables.map(() => 0);
  const breaches = brokenRules(problem, noTrades).map(({ name }) => name);
  return { changes, breaches, binding: () => bindingRules(problem) };
}

/** efficient may also reduce what it cannot add to. The other strategies keep that, and make up for it. */
function candidatesOf({ book, day, held, strategy }: PlanInputs): MarkedInstrument[] {
  const quoted = day.instruments.offeredAnd(held).filter(({ isQuoted }) => isQuoted);
  const eligible = quoted.filter(({ isEligible }) => isEligible);
  checkEnough(eligible, strategy.leastInstruments);
  const isHeld = ({ id }: MarkedInstrument) => wholeFace(day, held, id) !== 0;
  // A holding is traded only if it is among the instruments.
  const isOnlyHeld = (instrument: MarkedInstrument) =>
    !day.instruments.offered.includes(instrument) &&
    (book.holdings?.some((holding) => holding.instrument === instrument.id) ||
      day.instruments.universe.statedFace(instrument.id) !== 0);
  // A removed contract that is still here is one that could not be closed.
  const mayReduce = (instrument: MarkedInstrument) =>
    mustClose(instrument) ? !isRemoved(book, day, instrument) : !strategy.programme && !isOnlyHeld(instrument);
  return quoted.filter((instrument) => instrument.isEligible || (isHeld(instrument) && mayReduce(instrument)));
}

/** A DI1 contract that has become too short. */
const mustClose = ({ kind, dated, isEligible }: MarkedInstrument) => kind === "future" && !dated && !isEligible;

function rangeOf(instrument: MarkedInstrument, held: number, day: RiskDay): Range {
  if (instrument.isEligible) return FREE;
  if (mustClose(instrument)) return fixedAt(-held);
  if (mustRoll(instrument, day)) return fixedAt(0);
  return { least: Math.min(0, -held), most: Math.max(0, -held) };
}

function lotOf({ book, day }: PlanInputs, { trading, dated }: MarkedInstrument): number {
  const usual = dated ? 10 ** Math.floor(Math.log10(LOT_SHARE * day.size * sizeMultiple(day))) : 0;
  return trading.lot ?? book.mandate?.lot ?? usual;
}

function objectiveOf(inputs: PlanInputs, instruments: readonly MarkedInstrument[], goal: Valuation): Objective {
  const { book, day, held, strategy, estimate } = inputs;
  const direction = directionOf(book);
  if (!strategy.programme) {
    const { covariance } = (estimate as MonthlyMoments | undefined) ?? day.history;
    const unmatched = goalBeside(book, day, goal, held);
    return efficientObjective({ day, covariance, instruments, direction, goal, unmatched });
  }

  // The strategy's unknowns are a = a₀ + D·x, where D has the durations with the hedge's sign.
  const kept = new Map([...held].filter(([id]) => !instruments.some((instrument) => instrument.id === id)));
  const target = goalBeside(book, day, goal, kept);
  const programme = strategy.programme({ ...inputs, day: { ...day, target }, instruments }, estimate);
  const durations = instruments.map(({ perUnit }) => direction * durationOf(perUnit));
  const start = instruments.map((one, i) => notionalOf(held, one.id) * unitWeight(day, one) * durations[i]!);
  return {
    hessian: programme.hessian.map((row, i) => row.map((entry, j) => durations[i]! * entry * durations[j]!)),
    gradient: programme.hessian.map((row, i) => durations[i]! * (dotProduct(row, start) - programme.linearTerm[i]!)),
    equalities: programme.equalities.map(({ row, value }) => ({
      row: row.map((entry, i) => entry * durations[i]!),
      value: value - dotProduct(row, start),
    })),
  };
}
