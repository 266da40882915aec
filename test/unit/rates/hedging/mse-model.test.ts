import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { seededRandom } from "../../../../shared/math/random.ts";
import { loadings } from "../../../../shared/rates/curves/nelson-siegel.ts";
import { hedgeToday } from "../../../../shared/rates/hedging/hedge-today.ts";
import { bookOf, marketDays } from "../../../support/books.ts";

test.each([1e-5, 4e-5])("mse-model is equation 1.54 on the model's factors, with a noise variance of %d", (noise) => {
  const { normal } = seededRandom(3);
  const days = marketDays(100).map((day) => ({
    ...day,
    modelDay: { factors: [normal(), normal(), normal()].map((x) => 0.05 * x), noiseVariance: noise },
  }));
  const changes = new Matrix(
    days.slice(1).map((day, t) => day.modelDay.factors.map((x, k) => x - days[t].modelDay.factors[k])),
  );
  const rowsAt = (tenors: readonly number[]) => new Matrix(tenors.map((tenor) => loadings(tenor, [0.5])));
  const quoted = rowsAt(days[99].zero.tenors);
  const sampling = solve(quoted.transpose().mmul(quoted), Matrix.eye(3)).mul(noise);
  const sigma = changes.transpose().mmul(changes).div(99).sub(sampling);
  const tenors = [1, 2, 5, 7, 10];
  const b = rowsAt(tenors);
  const left = b.mmul(sigma).mmul(b.transpose()).add(Matrix.eye(5).mul(noise));
  const g = solve(left, b.mmul(sigma).mmul(rowsAt([30]).transpose())).to1DArray();

  const { positions } = hedgeToday(bookOf({ strategy: "mse-model" }), days);
  expect(positions.map(({ weight }) => weight)).toEqual(g.map((x, i) => expect.closeTo((30 * x) / tenors[i], 5)));
});
