// The choice of a day's trades. Each unknown xᵢ is the change in a position, as a share of the book.
import { dotProduct } from "../../../math/least-squares.ts";
import { total } from "../../../math/statistics.ts";
import type { Constraint } from "../quadratic-programme.ts";

/** Of one xᵢ. */
export interface Range {
  readonly least: number;
  readonly most: number;
}

export interface Variable {
  readonly held: number;
  /** Whatever the rules say. */
  readonly range: Range;
  /** On |held + x| and on |x|. */
  readonly grossPrice: number;
  readonly tradingPrice: number;
  /** A trade is whole lots and at least the least ticket, or it closes the position. Either may be 0. */
  readonly lot: number;
  readonly leastTicket: number;
}

/** change′x + gross′(|held + x| − |held|) + traded′|x| ≤ most. Only `change` may have negative entries. */
export interface RuleRow {
  readonly change?: readonly number[];
  readonly gross?: readonly number[];
  readonly traded?: readonly number[];
  readonly most: number;
  /** Trades aim this far inside, so that the next day's prices do not force another. */
  readonly margin?: number;
}

/** One term of a mandate. */
export interface Rule {
  /** As an error names it. */
  readonly name: string;
  /** By variable. */
  readonly ranges?: readonly (Range | undefined)[];
  readonly rows?: readonly RuleRow[];
}

/** ½·x′Hx + g′x, under the equalities. */
export interface Objective {
  readonly hessian: readonly (readonly number[])[];
  readonly gradient: readonly number[];
  readonly equalities: readonly Constraint[];
}

/** Minimise the objective, the variables' prices and `ticketPrice` for each trade, under the rules. */
export interface TradeProblem extends Objective {
  readonly variables: readonly Variable[];
  readonly rules: readonly Rule[];
  readonly ticketPrice: number;
}

export const FREE: Range = { least: Number.NEGATIVE_INFINITY, most: Number.POSITIVE_INFINITY };
export const fixedAt = (change: number): Range => ({ least: change, most: change });

/** Less than this is the solver's rounding. */
export const TOLERANCE = 1e-7;

export const isTrade = (change: number): boolean => Math.abs(change) > TOLERANCE;

export const allows = ({ least, most }: Range, change: number): boolean =>
  change >= least - TOLERANCE && change <= most + TOLERANCE;

/** Each variable's, under all the rules. One is empty where they contradict each other. */
export function rangesOf({ variables, rules }: TradeProblem): Range[] {
  return variables.map(({ range }, i) => {
    const all = [range, ...rules.flatMap(({ ranges }) => ranges?.[i] ?? [])];
    return { least: Math.max(...all.map(({ least }) => least)), most: Math.min(...all.map(({ most }) => most)) };
  });
}

export const rowsOf = ({ rules }: TradeProblem): RuleRow[] => rules.flatMap(({ rows = [] }) => rows);

const addedGross = ({ held }: Variable, change: number): number => Math.abs(held + change) - Math.abs(held);

export function rowValue(row: RuleRow, variables: readonly Variable[], changes: readonly number[]): number {
  const terms = changes.map((change, i) => {
    const ofGross = (row.gross?.[i] ?? 0) * addedGross(variables[i]!, change);
    return (row.change?.[i] ?? 0) * change + ofGross + (row.traded?.[i] ?? 0) * Math.abs(change);
  });
  return total(terms);
}

/** The rules that these changes do not meet. */
export function brokenRules({ variables, rules }: TradeProblem, changes: readonly number[]): Rule[] {
  const isInRange = (range: Range | undefined, i: number) => !range || allows(range, changes[i]!);
  const holds = (row: RuleRow) => rowValue(row, variables, changes) <= row.most + TOLERANCE;
  return rules.filter(({ ranges = [], rows = [] }) => !(ranges.every(isInRange) && rows.every(holds)));
}

/** Against holding on, which has the value 0. It leaves out the tickets' price. */
export function valueAt({ hessian, gradient, variables }: TradeProblem, changes: readonly number[]): number {
  const terms = changes.map((change, i) => {
    if (change === 0) return 0;
    const variable = variables[i]!;
    const prices = variable.grossPrice * addedGross(variable, change) + variable.tradingPrice * Math.abs(change);
    return change * (gradient[i]! + dotProduct(hessian[i]!, changes) / 2) + prices;
  });
  return total(terms);
}
