import { expect, test } from "vitest";
import { prepareDays } from "../../../../shared/rates/curves/prepare.ts";
import { parseTenors } from "../../../../shared/rates/curves/tenor.ts";
import { quotes } from "../../../support/curves.ts";

const MARKET = quotes(100);

/** What the guards make of the last day, once `change` has been applied to each of its rates. */
function lastDay(change: (rate: number, i: number, rates: readonly number[]) => number) {
  const changed = { ...MARKET[99], rates: MARKET[99].rates.map(change) };
  return prepareDays(MARKET.with(99, changed), { guards: true })[99];
}

test("a slipped decimal point is set aside", () => {
  const { setAside } = lastDay((rate, i) => (i === 5 ? rate / 10 : rate));
  expect(setAside).toMatchObject([{ tenor: 5, reason: expect.stringContaining("decimal point") }]);
});

test("a repeat of the neighbouring quote is set aside", () => {
  const { setAside } = lastDay((rate, i, rates) => (i === 3 ? rates[2] : rate));
  expect(setAside).toMatchObject([{ tenor: 2, reason: expect.stringContaining("repeated") }]);
});

test("a large move of the whole curve passes", () => {
  expect(lastDay((rate) => rate - 1.5).zero!.rates).toHaveLength(10);
});

test("a large move of a bill alone passes", () => {
  expect(lastDay((rate, i) => (i === 0 ? rate + 1 : rate)).zero!.rates).toHaveLength(10);
});

test("a day in another unit is held back", () => {
  expect(lastDay((rate) => rate / 100).skipped).toMatchObject({
    held: true,
    reason: expect.stringContaining("decimals in place of percent"),
  });
});

test("a tenor that is chosen in weeks keeps its quote in days", () => {
  const day = { ...MARKET[0], tenors: [7 / 365, 91 / 365, 1, 2], rates: [4.3, 4.2, 4.1, 4] };
  const [{ zero }] = prepareDays([day], { tenors: parseTenors("1W,13W,2Y"), guards: false });
  expect(zero!.rates).toEqual([4.3, 4.2, 4]);
});
