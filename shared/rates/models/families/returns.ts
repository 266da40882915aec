// Models of each day's excess returns, for hedging (Quaedvlieg and Schotman 2016).
// The returns are regressed on the Nelson-Siegel loadings, and the residuals e are scored as N(0, v·Id).

import { dot, entrywise, minus, type Vector } from "../../../math/autodiff/matrix.ts";
import { add, div, exp, ifPositive, log, mul, type Scalar, sqrt, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { firstOf, lastOf } from "../../../util/collections.ts";
import type { Years } from "../../curves/units.ts";
import { BUSINESS_DAYS_PER_YEAR } from "../../dates/year-lengths.ts";
import { boundedLogDecay, DECAY_BOUNDS, leastSquaresFactors, loadingMatrix, movingCurve } from "../loadings.ts";
import {
  type CurveRecursion,
  defineModel,
  type Model,
  type ModelDimensions,
  PAPERS,
  paramsOf,
  type StartContext,
} from "../model.ts";
import { drawBetween, whyNotPositive } from "../parameter-rules.ts";
import {
  anyNumber,
  atLeast,
  composed,
  interval,
  logDecayWithin,
  NEARLY_ONE,
  parameterSpace,
  persistence,
  share,
} from "../parameter-space.ts";
import { LEAST_RETURNS, returnMeasurements, returnsFilter } from "../returns-filter.ts";
import { countOf, LOG_2PI } from "../state-space/gaussian.ts";

/** Either `sigma` = √v is given, or v follows a GARCH recursion. The decay moves if it has a persistence. */
interface ReturnParams {
  readonly lambda: readonly number[];
  readonly sigma?: readonly number[];
  readonly omega?: number;
  readonly alpha?: number;
  readonly beta?: number;
  readonly decayPersistence?: number;
  readonly decayGain?: number;
  readonly periodsPerYear: number;
}

/** The prediction for the coming day. Each list is empty where the model holds that value constant. */
interface ReturnState {
  readonly logDecay: Vector;
  readonly variance: Vector;
}

interface Variant {
  readonly movingDecay: boolean;
  readonly garch: boolean;
}

function returnRecursion(params: Traced<ReturnParams>, tenors: readonly Years[]): CurveRecursion<ReturnState> {
  const { lambda, sigma, omega = 0, alpha = 0, beta = 0, decayPersistence = 0, decayGain = 0 } = params;
  const movingDecay = params.decayPersistence !== undefined;
  const meanLogDecay = log(firstOf(lambda));
  const decaysOf = ({ logDecay }: ReturnState) => (movingDecay ? logDecay.map(exp) : lambda);
  const varianceOf = ({ variance }: ReturnState) => (sigma ? square(firstOf(sigma)) : firstOf(variance));

  return {
    start: () => ({
      logDecay: movingDecay ? [meanLogDecay] : [],
      variance: sigma ? [] : [div(omega, sub(1, add(alpha, beta)))],
    }),

    step(state, { values, seen }) {
      const { count, blank } = countOf(seen);
      const decays = decaysOf(state);
      const v = varianceOf(state);
      const factors = leastSquaresFactors(loadingMatrix(tenors, decays), seen, values, blank);
      const { rates, jacobian } = movingCurve(tenors, factors, decays);
      const errors = entrywise(seen, minus(values, rates));
      const squares = dot(errors, errors);

      // With x = log λ and d = ∂(Λf)/∂x at fixed f: x ← x₀ + decayPersistence·(x − x₀) + decayGain·e′d/√(v·d′d).
      const d = entrywise(seen, jacobian.map(lastOf));
      const score = div(dot(errors, d), sqrt(add(mul(v, dot(d, d)), 1e-30)));
      const nextLogDecay = (x: Scalar) =>
        boundedLogDecay(add(meanLogDecay, mul(decayPersistence, sub(x, meanLogDecay)), mul(decayGain, score)));

      // v ← ω + α·mean(e²) + β·v, except on a blank day.
      const nextVariance = () =>
        ifPositive(blank, v, add(omega, mul(div(alpha, add(count, blank)), squares), mul(beta, v)));

      const next = { logDecay: state.logDecay.map(nextLogDecay), variance: state.variance.map(nextVariance) };
      const logLikelihood = mul(-0.5, add(mul(count, add(LOG_2PI, log(v))), div(squares, v)));
      return { next, logLikelihood, report: { factors, decays, nextDecays: decaysOf(next), covariance: [] } };
    },

    predict: (state) => ({ mean: [], common: [], noise: [sqrt(varianceOf(state))], noiseSpread: 0, tailWeight: 0 }),
  };
}

/** The GARCH terms are searched as √ω, the persistence α + β, and α's share of it. */
function returnSpace({ movingDecay, garch }: Variant, { periodsPerYear }: ModelDimensions) {
  return parameterSpace(
    ({ lambda, sigma, omega = 0, alpha = 0, beta = 0, decayPersistence = 0, decayGain = 0 }: ReturnParams) => ({
      lambda,
      deviation: sigma?.[0] ?? Math.sqrt(omega),
      shares: garch ? [alpha + beta, alpha / (alpha + beta) || 0] : [],
      score: movingDecay ? [decayPersistence, decayGain] : [],
    }),
    {
      lambda: [composed(logDecayWithin(...DECAY_BOUNDS), exp, Math.log)],
      // A market that never moves has returns of 0, and a variance must still be positive.
      deviation: atLeast(1e-6, 1e-4),
      shares: garch ? [interval(0, NEARLY_ONE), share] : [],
      score: movingDecay ? [persistence, anyNumber] : [],
    },
    ({ lambda, deviation, shares, score }) => {
      const [totalPersistence = 0, alphaShare = 0] = shares;
      const [decayPersistence = 0, decayGain = 0] = score;
      const variance = garch
        ? {
            omega: square(deviation),
            alpha: mul(totalPersistence, alphaShare),
            beta: mul(totalPersistence, sub(1, alphaShare)),
          }
        : { sigma: [deviation] };
      return { lambda, ...variance, ...(movingDecay && { decayPersistence, decayGain }), periodsPerYear };
    },
  );
}

function returnStart({ movingDecay, garch }: Variant, { twoStep, random, periodsPerYear }: StartContext): ReturnParams {
  const { decays, sigma } = twoStep(1);
  const deviation = rootMeanSquare(sigma);
  return {
    lambda: decays,
    ...(garch ? { omega: 0.05 * deviation ** 2, alpha: 0.15, beta: 0.8 } : { sigma: [deviation] }),
    ...(movingDecay && { decayPersistence: drawBetween(random, 0.8, 0.999), decayGain: drawBetween(random, 0, 0.08) }),
    periodsPerYear,
  };
}

/** What the nested model holds constant starts constant. */
function returnFromNested({ movingDecay, garch }: Variant, nested: Partial<ReturnParams>, fresh: ReturnParams) {
  const { sigma, ...others } = nested;
  const params = { ...fresh, ...(movingDecay && { decayGain: 0 }), ...others };
  if (!sigma) return params;
  return garch ? { ...params, omega: firstOf(sigma) ** 2, alpha: 0, beta: 0 } : { ...params, sigma };
}

function whyInvalidReturns(params: ReturnParams): string | undefined {
  const { sigma, lambda, omega = 1, alpha = 0, beta = 0, periodsPerYear } = params;
  const notPositive = whyNotPositive({ sigma, lambda, periodsPerYear: [periodsPerYear] });
  if (notPositive) return notPositive;
  if (omega > 0 && alpha >= 0 && beta >= 0 && alpha + beta < 1) return undefined;
  return "omega must be positive, and alpha and beta at least 0 with a sum below 1";
}

function returnModel(id: string, variant: Variant, nests: readonly string[]): Model {
  const { movingDecay, garch } = variant;
  const model: Model = defineModel<ReturnParams>({
    id,
    family: "Returns",
    summary: `${movingDecay ? "Score-driven" : "Fixed"} decay, ${garch ? "GARCH" : "constant"} variance`,
    source: PAPERS.quaedvlieg,
    observes: "returns",
    leastQuotes: LEAST_RETURNS,
    recursion: returnRecursion,
    measurements: returnMeasurements,
    open(parameters) {
      const { lambda, periodsPerYear } = paramsOf<ReturnParams>(parameters);
      return returnsFilter(model, parameters, lambda, periodsPerYear);
    },
    space: (dimensions) => returnSpace(variant, dimensions),
    defaults: { periodsPerYear: BUSINESS_DAYS_PER_YEAR },
    whyInvalid: whyInvalidReturns,
    leastTenors: LEAST_RETURNS,
    startParams: (context) => returnStart(variant, context),
    searchBreadth: movingDecay ? 0.2 : 0.03,
    nests,
    fromNested: (nested, fresh) => returnFromNested(variant, nested, fresh),
  });
  return model;
}

export const RETURN_MODELS = [
  returnModel("ret-ns", { movingDecay: false, garch: false }, []),
  returnModel("ret-garch", { movingDecay: false, garch: true }, ["ret-ns"]),
  returnModel("ret-dcs", { movingDecay: true, garch: false }, ["ret-ns"]),
  returnModel("ret-dcs-garch", { movingDecay: true, garch: true }, ["ret-dcs", "ret-garch"]),
];
