// The day's trades under a mandate, or the terms of it that conflict.
import { InputError } from "../../../util/errors.ts";
import { type Solution, solveContinuous } from "./continuous.ts";
import { allows, brokenRules, type Rule, rangesOf, type TradeProblem } from "./problem.ts";
import { ticketsFrom, valueWithTickets } from "./tickets.ts";

const fractionalSolution = (problem: TradeProblem): Solution | null => solveContinuous(problem, rangesOf(problem));

/** The changes, by variable. Throws an InputError that names the rules that cannot be met together. */
export function searchTrades(problem: TradeProblem): readonly number[] {
  const noTrades = problem.variables.map(() => 0);
  const isForced = problem.equalities.length > 0 || problem.variables.some(({ range }) => !allows(range, 0));
  const canHold = !isForced && brokenRules(problem, noTrades).length === 0;
  if (canHold && !hasDescent(problem)) return noTrades;

  for (const aimed of aimsOf(problem)) {
    const fractional = fractionalSolution(aimed);
    if (!fractional) continue;
    if (canHold && fractional.value + problem.ticketPrice >= 0) return noTrades;
    const rounded = aimed.equalities.length > 0 ? nearestTo(aimed, fractional) : aimed;
    const tickets = ticketsFrom(rounded, rangesOf(aimed), fractional);
    if (tickets) return canHold && valueWithTickets(problem, tickets) >= 0 ? noTrades : tickets.changes;
  }
  if (canHold) return noTrades;
  throw new InputError(whyUnsolved(problem));
}

/** Whether a first small trade in some instrument would earn its prices. On most days none does. */
function hasDescent(problem: TradeProblem): boolean {
  const ranges = rangesOf(problem);
  return problem.variables.some(({ held, grossPrice, tradingPrice }, i) => {
    const slopeToward = (sign: number) =>
      sign * problem.gradient[i]! + tradingPrice + (sign * held < 0 ? -grossPrice : grossPrice);
    return (ranges[i]!.most > 0 && slopeToward(1) < 0) || (ranges[i]!.least < 0 && slopeToward(-1) < 0);
  });
}

/** First inside the rules' margins, and then right up to them. */
function aimsOf(problem: TradeProblem): TradeProblem[] {
  if (!problem.rules.some(({ rows }) => rows?.some(({ margin }) => margin))) return [problem];
  const rules = problem.rules.map((rule) => ({
    ...rule,
    rows: (rule.rows ?? []).map((row) => ({ ...row, most: row.most - (row.margin ?? 0) })),
  }));
  return [{ ...problem, rules }, problem];
}

/** Whole lots cannot meet equalities, so they come as near as they can to the changes that do. */
function nearestTo(problem: TradeProblem, { changes }: Solution): TradeProblem {
  const hessian = problem.hessian.map((row, i) => row.map((entry, j) => (i === j ? entry : 0)));
  return { ...problem, hessian, gradient: changes.map((change, i) => -hessian[i]![i]! * change), equalities: [] };
}

function whyUnsolved(problem: TradeProblem): string {
  const fails = (rules: readonly Rule[]) => !fractionalSolution({ ...problem, rules });
  if (fails([])) return "its system is singular. Add instruments of different tenors";
  if (fails(problem.rules)) {
    const names = irreducible(problem.rules, fails).map(({ name }) => name);
    if (names.length === 1) return `${names[0]} cannot be met with these instruments. Relax it, or add instruments`;
    return `these cannot all be met: ${names.join("; ")}. Relax one of them`;
  }
  const failsInLots = (rules: readonly Rule[]) => {
    const relaxed = { ...problem, rules };
    const fractional = fractionalSolution(relaxed);
    return !fractional || !ticketsFrom(nearestTo(relaxed, fractional), rangesOf(relaxed), fractional);
  };
  const names = irreducible(problem.rules, failsInLots).map(({ name }) => name);
  return `no trades in whole lots and above the least ticket were found to meet ${names.join("; ")}. Allow smaller trades, or relax it`;
}

/** Some of the rules that still fail together, and no longer do without any one of them (Chinneck and Dravnieks 1991). */
function irreducible(rules: readonly Rule[], fails: (rules: readonly Rule[]) => boolean): readonly Rule[] {
  let kept = rules;
  for (const rule of rules) {
    const others = kept.filter((other) => other !== rule);
    if (fails(others)) kept = others;
  }
  return kept;
}

/** The names of the rules without which a better list would be worth its ticket. */
export function bindingRules(problem: TradeProblem): string[] {
  const within = problem.rules.length > 0 && fractionalSolution(problem);
  if (!within) return [];
  const binds = (rule: Rule) => {
    const freer = fractionalSolution({ ...problem, rules: problem.rules.filter((other) => other !== rule) });
    return freer !== null && within.value - freer.value > Math.max(problem.ticketPrice, 1e-6 * Math.abs(within.value));
  };
  return problem.rules.filter(binds).map(({ name }) => name);
}
