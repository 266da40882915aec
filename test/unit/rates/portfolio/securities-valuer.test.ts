import { expect, test } from "vitest";
import { total } from "../../../../shared/math/statistics.ts";
import { shiftBusinessDays } from "../../../../shared/rates/dates/business-days.ts";
import { curveTime, dayNumber, fromDayNumber } from "../../../../shared/rates/dates/dates.ts";
import { securitySchema } from "../../../../shared/rates/instruments/security-spec.ts";
import { securityValues } from "../../../../shared/rates/portfolio/position-lines.ts";
import { openPortfolio } from "../../../../shared/rates/portfolio/securities.ts";
import { SecuritiesValuer } from "../../../../shared/rates/portfolio/securities-valuer.ts";
import { DiscountCurve } from "../../../../shared/rates/pricing/discount-curve.ts";
import { lastOf } from "../../../../shared/util/collections.ts";

const RATE = 4;
const START = dayNumber("2024-01-02");

const growth = (from: number, to: number, rate = RATE) => Math.exp((rate / 100) * curveTime(from, to));

function flatDay(today: number, rate = RATE) {
  const curve = new DiscountCurve({ kind: "zero", date: fromDayNumber(today), tenors: [1, 30], rates: [rate, rate] });
  return { today, curve, shortRates: [[START - 400, RATE]] as const };
}

function opened(positions: object[], market: "us" | "uk" = "us") {
  const specs = positions.map((position, i) => securitySchema.parse({ id: `${i}`, ...position }));
  return openPortfolio({ market, specs, leftOut: [] }, flatDay(START).curve, () => undefined);
}

/** The marks of each business day, on a curve that never moves. */
function marksUntil(end: string, positions: object[], market: "us" | "uk" = "us") {
  const valuer = new SecuritiesValuer(opened(positions, market));
  const marks = [valuer.markFirst(flatDay(START), 0)];
  while (lastOf(marks).day.today < dayNumber(end)) {
    const previous = lastOf(marks);
    const today = shiftBusinessDays(market, previous.day.today, 1);
    const overnight = { cashGrowth: growth(previous.day.today, today), ownPayments: 0 };
    marks.push(valuer.markNext(flatDay(today), previous, overnight));
  }
  return marks;
}

const BOND = { type: "bond", coupon: 5, maturity: "2025-08-31", face: 100, settlementDays: 0 };
const SWAP = { type: "swap", rate: 6, start: "2023-03-15", maturity: "2025-03-15", notional: 100 };
const FUTURE = {
  type: "future",
  coupon: 4,
  maturity: "2031-02-15",
  delivery: "2024-06-28",
  contracts: 1,
  contractSize: 100,
};

test.each([
  ["a bond", BOND],
  ["a bill", { ...BOND, type: "bill", coupon: 0, maturity: "2024-07-04" }],
  ["a swap", { ...SWAP, floatingFrequency: 4 }],
  ["a swap with a fixing", { ...SWAP, side: "pay", fixing: 2 }],
  ["a forward swap", { ...SWAP, start: "2024-06-01" }],
])("on a flat curve %s earns the curve's rate on every day, and ends as cash", (_, position) => {
  const marks = marksUntil("2025-09-10", [position]);
  const [first] = marks;
  expect(Math.abs(first.value)).toBeGreaterThan(1);
  for (const { value, day } of marks) expect(value).toBeCloseTo(first.value * growth(START, day.today), 9);

  const last = lastOf(marks);
  expect(total(marks.map(({ gain }) => gain))).toBeCloseTo(last.value - first.value, 9);
  expect(securityValues(last).map(({ type, value }) => [type, value])).toEqual([["cash", last.value]]);
});

test("a priced bond earns its spread too, and that part is told apart", () => {
  const [before, after] = marksUntil("2024-01-03", [{ ...BOND, price: 97 }]);
  const { spread } = securityValues(before)[0];
  expect(spread).toBeGreaterThan(2);
  expect(after.value).toBeCloseTo(before.value * growth(START, START + 1, RATE + spread!), 10);
  expect(after.gain - after.spreadGain).toBeCloseTo(before.value * (growth(START, START + 1) - 1), 10);
});

test("a gilt's coupon becomes cash on the ex-dividend date, so the book's value does not jump", () => {
  const marks = marksUntil("2024-03-15", [{ type: "bond", coupon: 5, maturity: "2030-03-07", face: 100 }], "uk");
  const exDividend = marks.find(({ cash }) => cash !== 0)!;
  expect(fromDayNumber(exDividend.day.today)).toBe("2024-02-27");
  expect(exDividend.cash).toBe(2.5);
  expect(Math.max(...marks.map(({ gain }) => Math.abs(gain)))).toBeLessThan(0.05);
});

test("the pool of many bonds is worth the sum of their lines", () => {
  const bonds = Array.from({ length: 40 }, (_, i) => ({
    ...BOND,
    maturity: fromDayNumber(START + 3 + 61 * i),
    market: i % 2 ? "uk" : "us",
    settlementDays: i % 3,
    face: i % 5 ? 100 : -250,
    price: i % 4 ? 100 : undefined,
  }));
  for (const marked of marksUntil("2024-04-30", bonds)) {
    expect(total(securityValues(marked).map(({ value }) => value))).toBeCloseTo(marked.value, 8);
  }
});

test("a future is worth nothing, and pays the change in its price as margin", () => {
  const valuer = new SecuritiesValuer(opened([{ ...FUTURE, price: 111 }]));
  const before = valuer.markFirst(flatDay(START), 0);
  const after = valuer.markNext(flatDay(START + 1, RATE + 0.5), before, { cashGrowth: 1, ownPayments: 0 });
  const [future] = securityValues(after);
  expect(securityValues(before)[0].cleanPrice).toBeCloseTo(111, 9);
  expect(future.value).toBe(0);
  expect(after.cash).toBeLessThan(-2);
  expect(after.cash).toBeCloseTo(future.cleanPrice! - 111, 9);
});

test("a bond that matures before a sale could settle is its last payment in cash", () => {
  const { securities } = opened([{ ...BOND, maturity: "2024-01-03", settlementDays: 1 }]);
  expect(securities).toEqual([{ type: "cash", id: "0", face: 102.5 }]);
});

test.each([
  [{ ...BOND, maturity: "2023-12-15" }, "it matured on 2023-12-15"],
  [{ ...BOND, type: "strip" }, "a strip has no coupon"],
  [{ ...BOND, issueDate: "2025-08-31" }, "issue date is not before its maturity"],
  [{ ...BOND, firstCoupon: "2024-03-15" }, "not a whole number of periods"],
  [{ ...BOND, issueDate: "2024-02-29", firstCoupon: "2024-02-29" }, "not before its first coupon"],
  [{ ...SWAP, maturity: "2023-12-15" }, "it has matured"],
  [{ ...SWAP, start: "2026-01-05" }, "does not mature after its start"],
  [{ ...SWAP, rate: "par" }, "no curve of 2023-03-15"],
  [{ ...FUTURE, delivery: "2023-12-29" }, "its delivery was on 2023-12-29"],
  [{ ...FUTURE, maturity: "2024-05-15" }, "matures before its delivery"],
  [{ ...FUTURE, market: "uk" }, "needs its conversion factor"],
])("%j is left out with its face, because %s", (position, reason) => {
  const { securities, leftOut } = opened([position]);
  expect(securities).toEqual([]);
  expect(leftOut).toEqual([{ id: "0", face: 100, reason: expect.stringContaining(reason) }]);
});
