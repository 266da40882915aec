import { expect, test } from "vitest";
import { mainTenors } from "../../../../shared/rates/curves/main-tenors.ts";

test("a short list stays, a long one gives its benchmarks, and one without any is thinned from its longest", () => {
  expect(mainTenors([0.1, 4, 11])).toEqual([0.1, 4, 11]);
  const halfYears = Array.from({ length: 80 }, (_, i) => (i + 1) / 2);
  expect(mainTenors(halfYears)).toEqual([0.5, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40]);

  const thinned = mainTenors(halfYears.map((tenor) => tenor + 0.1));
  expect([thinned.length, thinned[0], thinned.at(-1)]).toEqual([20, 2.1, 40.1]);
});
