import type { QuotedCurve } from "../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../shared/rates/curves/prepare.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";
import { acceptedCurve } from "../../shared/rates/reading/accepted-curve.ts";
import { marketDay } from "../../shared/rates/reading/market-day.ts";

/** With nothing filled in, and nothing set aside. */
export function marketDaysOf(curves: readonly QuotedCurve[]) {
  return prepareDays(curves, { guards: false }).map(({ zero }, t) =>
    marketDay(acceptedCurve(zero!, curves[t]), zero!, []),
  );
}

/** Par yields by tenor, one day after another from 2024-01-01, weekends too. */
export function parDays(rows: readonly Record<number, number>[]) {
  const convention = { quote: "par", frequency: 2, interpolation: "flat-forward" } as const;
  const curves = rows.map((row, t) => {
    const tenors = Object.keys(row)
      .map(Number)
      .sort((a, b) => a - b);
    return { date: addDays("2024-01-01", t), tenors, rates: tenors.map((tenor) => row[tenor]), convention };
  });
  return marketDaysOf(curves);
}

/** Every rate is 2 bp up on odd days and back on even ones, and then has the last day's own move in bp. */
export function seesaw(days: number, lastMove: Record<number, number>) {
  const curve = (shift: number, move: Record<number, number> = {}) => {
    const at = (tenor: number, rate: number) => [tenor, Number((rate + shift + (move[tenor] ?? 0) / 100).toFixed(4))];
    return Object.fromEntries([at(2, 4), at(5, 4.1), at(10, 4.3), at(30, 4.5)]);
  };
  const shiftOn = (t: number) => 0.02 * (t % 2);
  const earlier = Array.from({ length: days - 1 }, (_, t) => curve(shiftOn(t)));
  return parDays([...earlier, curve(shiftOn(days - 2), lastMove)]);
}
