import { expect, test } from "vitest";
import { liabilitiesOf } from "../../../../shared/rates/portfolio/book.ts";
import { liabilityFlowsOn } from "../../../../shared/rates/portfolio/liability.ts";
import { bookOf } from "../../../support/books.ts";

test("cash flows age, join, grow and are paid", () => {
  const book = bookOf({
    growth: 1,
    liability: [
      { tenor: 0.5, amount: 1 },
      { date: "2030-01-01", amount: 100 },
      { tenor: 5, amount: 200, from: "2021-01-01" },
    ],
  });
  const [liability] = liabilitiesOf(book);
  expect(liabilityFlowsOn(liability, "2020-01-01", "2020-01-01").map(({ amount }) => amount)).toEqual([1, 100]);
  expect(liabilityFlowsOn(liability, "2020-01-01", "2021-01-01")).toEqual([
    { tenor: expect.closeTo(9, 2), amount: 100 * 1.01 ** 12 },
    { tenor: 5, amount: 200 * 1.01 ** 12 },
  ]);
});
