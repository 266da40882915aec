import { expect, test } from "vitest";
import { keepTenors } from "../../../../shared/rates/curves/curve.ts";
import { alertsOn, movedBy } from "../../../support/alerts.ts";
import { quotes } from "../../../support/curves.ts";

const MARKET = quotes(151, 3);
const BILLS = { 0.25: 70, 0.5: 60, 1: 45 };
const NOTES = { 2: 30, 3: 30, 5: 25, 7: 20, 10: 20 };

function shockOf(moves: Record<number, number>, longest = 30) {
  const day = movedBy(MARKET[149], MARKET[150].date, moves);
  const curves = [...MARKET.slice(0, 150), day].map((curve) => keepTenors(curve, (tenor) => tenor <= longest));
  return alertsOn(curves).find(({ rule, date }) => rule === "shock" && date === day.date)!;
}

test.each([
  ["beside an ordinary day of the longer tenors", { ...BILLS, 2: 6, 5: 4, 10: 3 }, 30],
  ["on a curve of bills", BILLS, 1],
])("a jump in bills %s is a warning, however large", (_, moves, longest) => {
  const { severity, details } = shockOf(moves, longest);
  expect(details.value).toBeGreaterThan(2 * details.limit!);
  expect(severity).toBe("warning");
});

test.each([
  ["with the bills", { ...BILLS, ...NOTES }],
  ["without the bills", NOTES],
])("a jump in longer tenors %s is critical", (_, moves) => {
  expect(shockOf(moves).severity).toBe("critical");
});
