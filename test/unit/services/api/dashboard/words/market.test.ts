import { expect, test } from "vitest";
import { wasItUnusual, whatMoved } from "../../../../../../services/api/dashboard/words/market.ts";
import { reviewMarket } from "../../../../../../shared/rates/reading/market-review.ts";
import { parDays, seesaw } from "../../../../../support/market-days.ts";

const after = (move: Record<number, number>) => reviewMarket(seesaw(42, move));

test("what moved names the benchmark, the other tenors and the slope", () => {
  expect(whatMoved(after({ 2: 1, 10: -7.5 }))).toMatchObject({
    headline: "10Y fell 7.5 bp to 4.225%",
    details: ["2Y +1, 5Y 0, 30Y 0 bp since 10 Feb 2024.", "The 2s10s slope flattened 8.5 bp to 21.5 bp."],
  });
  expect(whatMoved(after({})).headline).toBe("10Y was unchanged at 4.30%");
  expect(whatMoved(reviewMarket(parDays([{ 1: 3, 7: 4 }]))).headline).toBe("7Y is 4.00%");
});

test.each([
  [{}, "No, a quiet day"],
  [{ 2: 5, 5: 5, 10: 5, 30: 5 }, "A large move, short of an alert"],
  [{ 2: -1, 10: 3 }, "No, a quiet day"],
])("a move of %j with no alert is judged as %j", (move, headline) => {
  expect(wasItUnusual(after(move), []).headline).toBe(headline);
});

test("one rate far beyond its usual move is named, even on an ordinary day of the curve", () => {
  const review = after({});
  const rates = review.rates.map((rate) => (rate.label === "5Y" ? { ...rate, change: -7 } : rate));
  const { headline, details } = wasItUnusual({ ...review, rates }, []);
  expect([headline, details[1]]).toEqual(["Only in 5Y", "5Y moved 3.5 times its usual daily move."]);
});

test("a market alert makes the day unusual, unless a correction has withdrawn it", () => {
  const shock: any = { rule: "shock", resolved: null };
  expect(wasItUnusual(after({}), [shock])).toMatchObject({ headline: "Yes: a rare move", verdict: "bad" });
  const others = [
    { ...shock, resolved: { corrected: true } },
    { ...shock, rule: "refit" },
  ];
  expect(wasItUnusual(after({}), others).verdict).toBe("good");
  expect(wasItUnusual(reviewMarket(seesaw(5, {})), []).headline).toBe("Too early to say");
});
