import { seededRandom } from "../../shared/math/random.ts";
import { keepTenors } from "../../shared/rates/curves/curve.ts";
import { Likelihood } from "../../shared/rates/estimation/likelihood.ts";
import { sampleFor } from "../../shared/rates/estimation/sample.ts";
import { freshStart } from "../../shared/rates/estimation/starts.ts";
import { modelNamed } from "../../shared/rates/models/registry.ts";
import { zeros } from "./curves.ts";

export const MODEL_TENORS = [0.5, 1, 2, 5, 7, 10, 30];

/** The 7-year quote is missing on one day in seven. */
export const MODEL_DAYS = zeros(60).map((day, t) => ({
  ...keepTenors(day, (tenor) => MODEL_TENORS.includes(tenor) && !(tenor === 7 && t % 7 === 3)),
  regressors: [1 + (t % 4)],
}));

/** The model's usual start with every number moved a little, so that no term of its equations is zero. */
export function trialPoint(id: string) {
  const model = modelNamed(id);
  const likelihood = new Likelihood(model, sampleFor(model, MODEL_DAYS, 2));
  const random = seededRandom(5);
  const point = freshStart(likelihood, 0).map((x) => x + (model.search === "none" ? 0 : 0.002 * random.normal()));
  return { likelihood, point, parameters: likelihood.parametersAt(point) as any };
}
