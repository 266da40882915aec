import loadHighs from "highs";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../../shared/math/random.ts";
import { solveContinuous } from "../../../../../shared/rates/hedging/trade-search/continuous.ts";
import { brokenRules, FREE, rangesOf, valueAt } from "../../../../../shared/rates/hedging/trade-search/problem.ts";
import { searchTrades } from "../../../../../shared/rates/hedging/trade-search/search.ts";

const highs = await (loadHighs as any)();
const SEEDS = Array.from({ length: 300 }, (_, seed) => seed);

/** More instruments than risk factors, as in a real book, so that the Hessian is singular. */
function randomProblem(seed: number, { hasLots = false, least = 2 } = {}) {
  const { uniform, normal } = seededRandom(seed);
  const count = least + Math.floor(7 * uniform());
  const list = <Item>(make: () => Item, length = count) => Array.from({ length }, make);
  const loadings = list(() => [0.5 + uniform(), 0.3 * normal(), 0.1 * normal()]);
  const error = [normal(), 0.3 * normal(), 0.1 * normal()];
  const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  const variables = list(() => ({
    held: uniform() < 0.4 ? 0 : 0.5 * normal(),
    range: FREE,
    grossPrice: 0.002 * uniform(),
    tradingPrice: 0.001 + 0.01 * uniform(),
    lot: hasLots ? 0.02 * uniform() : 0,
    leastTicket: hasLots ? 0.05 * uniform() : 0,
  }));
  const levels = loadings.map(([level]) => level);
  const centre = normal();
  const rules = [
    {
      name: "no shorts",
      ranges: variables.map(({ held }) => (uniform() < 0.5 ? { ...FREE, least: -held } : undefined)),
    },
    { name: "locked", ranges: list(() => (uniform() < 0.3 ? { least: 0, most: 0 } : undefined)) },
    { name: "gross", rows: [{ gross: list(() => 1), most: normal() }] },
    { name: "cash", rows: [{ change: list(() => Math.round(uniform())), traded: list(() => 0.005), most: uniform() }] },
    {
      name: "ratio",
      rows: [
        { change: levels, most: centre + 0.05 },
        { change: levels.map((level) => -level), most: 0.05 - centre },
      ],
    },
  ].filter(() => uniform() < 0.6);
  const hessian = loadings.map((one) => loadings.map((other) => dot(one, other)));
  return {
    hessian,
    gradient: loadings.map((one) => dot(one, error)),
    equalities: [],
    variables,
    rules,
    ticketPrice: 1e-4,
  };
}

const term = (factor: number, name: string) => `${factor < 0 ? "-" : "+"} ${Math.abs(factor).toFixed(15)} ${name}`;

/** Its own form: tᵢ ≥ |xᵢ| and gᵢ ≥ |heldᵢ + xᵢ|. It minimises `slopes`·x with the prices, which is a linear programme. */
function highsMinimum(problem: any, slopes: number[]): number | null {
  const { variables, rules } = problem;
  const sum = (terms: (variable: any, i: number) => string[]) => variables.flatMap(terms).join(" ");
  const heldGross = (weights: number[] = []) =>
    variables.reduce((all, { held }, i) => all + (weights[i] ?? 0) * Math.abs(held), 0);
  const rows = rules
    .flatMap(({ rows = [] }) => rows)
    .map(({ change, gross, traded, most }) => {
      const terms = sum((_, i) => [
        term(change?.[i] ?? 0, `x${i}`),
        term(gross?.[i] ?? 0, `g${i}`),
        term(traded?.[i] ?? 0, `t${i}`),
      ]);
      return `${terms} <= ${most + heldGross(gross)}`;
    });
  const ranges = rangesOf(problem);
  const absolutes = variables.flatMap(({ held }, i) => [
    `t${i} - x${i} >= 0`,
    `t${i} + x${i} >= 0`,
    `g${i} - x${i} >= ${held}`,
    `g${i} + x${i} >= ${-held}`,
    `x${i} >= ${Math.max(-1000, ranges[i].least)}`,
    `x${i} <= ${Math.min(1000, ranges[i].most)}`,
  ]);
  const objective = sum(({ grossPrice, tradingPrice }, i) => [
    term(slopes[i], `x${i}`),
    term(grossPrice, `g${i}`),
    term(tradingPrice, `t${i}`),
  ]);
  const bounds = variables.map((_, i) => `x${i} free`);
  const text = ["Minimize", objective, "Subject To", ...rows, ...absolutes, "Bounds", ...bounds, "End"].join("\n");
  const { Status, ObjectiveValue } = highs.solve(text, { output_flag: false });
  return Status === "Optimal" ? ObjectiveValue - heldGross(variables.map(({ grossPrice }) => grossPrice)) : null;
}

const isFeasible = (problem: any) =>
  highsMinimum(
    problem,
    problem.gradient.map(() => 0),
  ) !== null;

// A point minimises a convex function if it minimises that function with its smooth part made linear there.
test.each([
  { least: 2, seeds: SEEDS, solved: 100, unsolved: 31 },
  { least: 70, seeds: SEEDS.slice(0, 40), solved: 20, unsolved: 5 },
])("from $least instruments, HiGHS agrees on which mandates can be met, and finds no better changes", (size) => {
  const outcomes = size.seeds.map((seed) => {
    const problem = randomProblem(seed, size);
    const solution = solveContinuous(problem, rangesOf(problem));
    expect(solution !== null, `seed ${seed}`).toBe(isFeasible(problem));
    if (!solution) return false;

    const { changes } = solution;
    expect(brokenRules(problem, changes), `seed ${seed}`).toEqual([]);
    const slopes = problem.gradient.map(
      (slope, i) => slope + changes.reduce((all, x, j) => all + problem.hessian[i][j] * x, 0),
    );
    const linear = { ...problem, gradient: slopes, hessian: problem.hessian.map((row) => row.map(() => 0)) };
    const nearby = { name: "nearby", ranges: changes.map((x) => ({ least: x - 1, most: x + 1 })) };
    const best = highsMinimum({ ...problem, rules: [...problem.rules, nearby] }, slopes)!;
    expect(valueAt(linear, changes) - best, `seed ${seed}`).toBeLessThan(1e-5);
    return true;
  });
  expect(outcomes.filter(Boolean).length).toBeGreaterThan(size.solved);
  expect(outcomes.filter((isSolved) => !isSolved).length).toBeGreaterThanOrEqual(size.unsolved);
});

test("a conflict names rules that fail together, and that hold without any one of them", () => {
  const conflicts = SEEDS.map((seed) => randomProblem(seed)).filter((problem) => !isFeasible(problem));
  for (const problem of conflicts) {
    const attempt = () => searchTrades(problem);
    expect(attempt).toThrow(/cannot (all )?be met/);
    const named = problem.rules.filter(({ name }) => messageOf(attempt).includes(name));
    expect(isFeasible({ ...problem, rules: named })).toBe(false);
    for (const rule of named)
      expect(isFeasible({ ...problem, rules: named.filter((other) => other !== rule) })).toBe(true);
  }
});

function messageOf(attempt: () => unknown): string {
  try {
    attempt();
    return "";
  } catch (error) {
    return (error as Error).message;
  }
}

test("every trade is whole lots above the least ticket or closes its position, and the rules hold after them", () => {
  const feasible = SEEDS.map((seed) => randomProblem(seed, { hasLots: true })).filter(isFeasible);
  const solved = feasible.filter((problem) => messageOf(() => searchTrades(problem)) === "");
  expect(solved.length / feasible.length).toBeGreaterThan(0.97);
  for (const problem of solved) {
    const changes = searchTrades(problem);
    expect(brokenRules(problem, changes)).toEqual([]);
    for (const [i, { held, lot, leastTicket }] of problem.variables.entries()) {
      if (changes[i] === 0 || Math.abs(held + changes[i]) < 1e-7) continue;
      expect(changes[i] / lot).toBeCloseTo(Math.round(changes[i] / lot), 5);
      expect(Math.abs(changes[i])).toBeGreaterThanOrEqual(leastTicket - 1e-9);
    }
  }
});
