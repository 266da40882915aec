import { expect, test } from "vitest";
import { nelsonSiegel } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { staticFit } from "../../../../shared/rates/models/static-fit.ts";

test("a static fit finds a Svensson curve's own decays", () => {
  const tenors = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];
  const rates = tenors.map((tenor) => nelsonSiegel(tenor, [4, -2, 3, -2], [1.2, 0.15]));
  const { decays } = staticFit({ tenors, rates }, 2);
  expect(decays).toEqual([expect.closeTo(1.2, 1), expect.closeTo(0.15, 1)]);
});

test("with no more quotes than unknowns, the decay is Diebold and Li's", () => {
  const { decays } = staticFit({ tenors: [1, 2, 5, 10], rates: [3, 3.4, 3.9, 4] }, 1);
  expect(decays).toEqual([0.7308]);
});
