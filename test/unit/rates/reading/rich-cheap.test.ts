import { expect, test } from "vitest";
import { richAndCheap } from "../../../../shared/rates/reading/rich-cheap.ts";
import { parQuotes, without, zerosOf } from "../../../support/curves.ts";
import { mapRates } from "../../../support/days.ts";

const QUOTES = parQuotes(300);
const at = (curves: typeof QUOTES, tenor: number) =>
  richAndCheap(zerosOf(curves)).find((quote) => quote.tenor === tenor)!;
const moved = (day: (typeof QUOTES)[0], tenor: number, by: number) =>
  mapRates(day, (rate, i) => (day.tenors[i] === tenor ? rate + by : rate));

test("a kink that has always been there is neither rich nor cheap, however large", () => {
  const kinked = at(
    QUOTES.map((day) => moved(day, 5, 0.3)),
    5,
  );
  expect(kinked.spread).toBeGreaterThan(15);
  expect(kinked.zScore).toBeCloseTo(at(QUOTES, 5).zScore!, 8);
  expect(kinked.verdict).toBeNull();
});

test.each([
  [0.15, "cheap"],
  [-0.15, "rich"],
])("a quote that leaves its usual place by %f is %s", (by, verdict) => {
  expect(at(QUOTES.with(299, moved(QUOTES[299], 5, by)), 5).verdict).toBe(verdict);
});

test.each([2, 10, 20, 30])("a jump of the %i-year quote alone is blamed on it, and on no neighbour", (tenor) => {
  const tagged = (curves: typeof QUOTES) =>
    richAndCheap(zerosOf(curves))
      .filter(({ verdict }) => verdict)
      .map((quote) => quote.tenor);
  const calmDay = QUOTES.findIndex((_, t) => t >= 250 && tagged(QUOTES.slice(0, t + 1)).length === 0);
  expect(calmDay).toBeGreaterThan(0);
  expect(tagged([...QUOTES.slice(0, calmDay), moved(QUOTES[calmDay], tenor, 0.25)])).toEqual([tenor]);
});

test("a new tenor has no verdict yet, and moves no other's spread", () => {
  const never = QUOTES.map((day) => without(day, 20));
  const joined = never.with(299, QUOTES[299]);
  expect(at(joined, 20)).toMatchObject({ spread: expect.any(Number), usual: null, verdict: null });
  expect(at(joined, 30).spread).toBeCloseTo(at(never, 30).spread!, 8);
});
