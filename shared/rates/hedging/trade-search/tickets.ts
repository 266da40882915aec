// From the best fractional changes to tickets: those that do not earn their price go, and the rest become whole lots.

import { leastBy } from "../../../math/statistics.ts";
import { withoutNegativeZero } from "../../curves/units.ts";
import { type Solution, solveContinuous } from "./continuous.ts";
import { allows, fixedAt, isTrade, type Range, TOLERANCE, type TradeProblem, type Variable } from "./problem.ts";

/** The search for whole lots gives up after so many branches. */
const MOST_BRANCHES = 300;

const tradedIndices = ({ changes }: Solution): number[] => [...changes.keys()].filter((i) => isTrade(changes[i]!));

export const valueWithTickets = ({ ticketPrice }: TradeProblem, solution: Solution): number =>
  solution.value + ticketPrice * tradedIndices(solution).length;

/** The ranges with every variable fixed that this solution does not trade. */
const onlyTraded = (ranges: readonly Range[], { changes }: Solution): Range[] =>
  ranges.map((range, i) => (isTrade(changes[i]!) ? range : fixedAt(0)));

/** Null where no whole lots were found that meet the rules. */
export function ticketsFrom(problem: TradeProblem, ranges: readonly Range[], fractional: Solution): Solution | null {
  const pruned = withoutSmallTickets(problem, ranges, fractional);
  return inWholeLots(problem, onlyTraded(ranges, pruned), pruned) ?? inWholeLots(problem, ranges, fractional);
}

/** Drops one trade at a time, for as long as the others can nearly make up for it. */
function withoutSmallTickets(problem: TradeProblem, ranges: readonly Range[], fractional: Solution): Solution {
  let best = fractional;
  while (problem.ticketPrice > 0) {
    const open = onlyTraded(ranges, best);
    const shorter = tradedIndices(best)
      .filter((i) => allows(ranges[i]!, 0))
      .flatMap((i) => solveContinuous(problem, open.with(i, fixedAt(0))) ?? []);
    const next = leastBy([best, ...shorter], (solution) => valueWithTickets(problem, solution));
    if (next === best) break;
    best = next;
  }
  return best;
}

/** Depth first: the coarsest lot is fixed first, at its better neighbour, and the others are solved for again. */
function inWholeLots(problem: TradeProblem, allRanges: readonly Range[], fractional: Solution): Solution | null {
  const { variables, hessian } = problem;
  const coarseness = (i: number) => Math.max(variables[i]!.lot, variables[i]!.leastTicket) ** 2 * hessian[i]![i]!;
  let branches = 0;

  function search(ranges: readonly Range[], solution: Solution): Solution | null {
    const unsettled = tradedIndices(solution).filter((i) => !isTicket(variables[i]!, solution.changes[i]!));
    if (unsettled.length === 0) return solution;
    if (++branches > MOST_BRANCHES) return null;
    const i = leastBy(unsettled, (index) => -coarseness(index));
    const options = ticketsNear(variables[i]!, solution.changes[i]!)
      .filter((change) => allows(ranges[i]!, change))
      .flatMap((change) => {
        const narrowed = ranges.with(i, fixedAt(change));
        const solved = solveContinuous(problem, narrowed);
        return solved ? { narrowed, solved } : [];
      });
    options.sort((a, b) => valueWithTickets(problem, a.solved) - valueWithTickets(problem, b.solved));
    for (const { narrowed, solved } of options) {
      const found = search(narrowed, solved);
      if (found) return found;
    }
    return null;
  }
  return search(allRanges, fractional);
}

function isTicket({ held, lot, leastTicket }: Variable, change: number): boolean {
  if (!isTrade(held + change)) return true;
  const isWhole = lot === 0 || Math.abs(change - lot * Math.round(change / lot)) <= TOLERANCE / 1000;
  return isWhole && Math.abs(change) >= leastTicket - TOLERANCE / 1000;
}

/** The tickets on either side of a change, with the one that closes the position if it lies between them. */
function ticketsNear({ held, lot, leastTicket }: Variable, change: number): number[] {
  const size = Math.abs(change);
  const least = lot > 0 ? lot * Math.ceil(leastTicket / lot - TOLERANCE) : leastTicket;
  const smaller = size < least ? 0 : lot * Math.floor(size / lot);
  const larger = size < least ? least : smaller + lot;
  const toClose = -Math.sign(change) * held;
  const sizes = toClose > smaller && toClose < larger ? [smaller, toClose, larger] : [smaller, larger];
  return sizes.map((ticket) => withoutNegativeZero(Math.sign(change) * ticket));
}
