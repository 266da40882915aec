import { expect, test } from "vitest";
import { backtest } from "../../../../shared/rates/hedging/backtest.ts";
import { STRATEGY_NAMES } from "../../../../shared/rates/hedging/strategies.ts";
import { bookOf, futuresBook, futuresDays, marketDays } from "../../../support/books.ts";

const DAYS = marketDays(200);

function positionsOver(inputs: any[], settings = {}) {
  const positions: any[] = [];
  backtest(bookOf(settings), inputs, {
    strategies: STRATEGY_NAMES,
    window: 100,
    onDay: (_, portfolios) => positions.push(portfolios.map(({ notionals }) => [...notionals])),
  });
  return positions;
}

test("changing the future leaves every earlier position of every strategy as it was", () => {
  const changed = DAYS.map((input, t) =>
    t < 150 ? input : { decay: 1, zero: { ...input.zero, rates: input.zero.rates.map((rate, i) => rate + i / 10) } },
  );
  const before = positionsOver(DAYS);
  const after = positionsOver(changed);
  expect(after.slice(0, 150)).toEqual(before.slice(0, 150));
  expect(after[150]).not.toEqual(before[150]);
});

test("mse-optimal removes nearly all the risk of a three-factor market", () => {
  const { strategies } = backtest(bookOf(), DAYS, { strategies: ["mse-optimal"], window: 100 });
  const varianceOf = (name: string) => strategies.find((row) => row.name === name)!.variance;
  expect(varianceOf("mse-optimal")).toBeLessThan(Math.min(varianceOf("duration"), 0.2 * varianceOf("unhedged")));
});

test("a liability that is itself an instrument is hedged without error", () => {
  const { strategies } = backtest(bookOf({ liability: 10 }), DAYS, { strategies: ["min-variance"], window: 100 });
  expect(strategies.at(-1)!.mae).toBeLessThan(1e-9);
});

test("a book trades only when its rule says so", () => {
  const changes = (rebalance: unknown) =>
    new Set(positionsOver(DAYS, { rebalance }).map((portfolios) => String(portfolios[1]))).size;
  expect(changes("daily")).toBe(200);
  expect(changes("weekly")).toBe(41);
  expect(changes("monthly")).toBe(10);
  expect(changes({ drift: 1e3 })).toBe(1);
});

test("a backtest of a liability past the last quote names no winner", () => {
  expect(backtest(bookOf({ liability: 50 }), DAYS, { strategies: [], window: 100 })).toMatchObject({
    winner: null,
    revaluedWinner: null,
    extrapolation: { share: 1 },
  });
});

test("futures on a curve that never moves are hedged without error", () => {
  const { strategies } = backtest(futuresBook(), futuresDays(300), { strategies: [], window: 10 });
  expect(strategies[1].mae).toBeLessThan(1e-9);
});
