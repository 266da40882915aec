// Models of each day's excess returns, for hedging (Quaedvlieg and Schotman 2016).

import { dot, entrywise, filled, minus, type Vector } from "../../../math/autodiff/matrix.ts";
import { add, div, exp, ifPositive, log, mul, sqrt, square, sub } from "../../../math/autodiff/scalar.ts";
import type { Traced } from "../../../math/autodiff/tree.ts";
import { rootMeanSquare } from "../../../math/statistics.ts";
import { lruCache } from "../../../util/cache.ts";
import { keepTenors, rateAt, type ZeroCurve } from "../../curves/curve.ts";
import { excessReturn } from "../../curves/excess-return.ts";
import type { Years } from "../../curves/units.ts";
import { filteredDay } from "../filtered-day.ts";
import { boundedLogDecay, DECAY_BOUNDS, leastSquaresFactors, loadingMatrix, movingCurve } from "../loadings.ts";
import { type CurveRecursion, defineModel, type Model, PAPERS, type Row } from "../model.ts";
import {
  anyNumber,
  atLeast,
  interval,
  logDecayWithin,
  NEARLY_ONE,
  parameterSpace,
  persistence,
  share,
  through,
} from "../parameter-space.ts";
import { Runner } from "../runner.ts";
import { countOf, LOG_2PI } from "../state-space/gaussian.ts";
import { fitAtDecays } from "../static-fit.ts";
import type { Filter, FilterState, ParameterSet } from "../types.ts";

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

const LEAST_QUOTES = 4;

function returnStep(
  { lambda, sigma, omega = 0, alpha = 0, beta = 0, decayPersistence, decayGain = 0 }: Traced<ReturnParams>,
  tenors: readonly Years[],
): CurveRecursion<{ logDecay: Vector; variance: Vector }> {
  const centre = log(lambda[0]!);
  const decaysOf = (logDecay: Vector) => (decayPersistence === undefined ? lambda : logDecay.map(exp));
  const varianceOf = (variance: Vector) => variance[0] ?? square(sigma![0]!);
  return {
    start: () => ({
      logDecay: decayPersistence === undefined ? [] : [centre],
      variance: sigma ? [] : [div(omega, sub(1, add(alpha, beta)))],
    }),

    step({ logDecay, variance }, { values, seen }) {
      const { count, blank } = countOf(seen);
      const decays = decaysOf(logDecay);
      const v = varianceOf(variance);
      const factors = leastSquaresFactors(loadingMatrix(tenors, decays), seen, values, blank);
      const { rates, jacobian } = movingCurve(tenors, factors, decays);
      const errors = entrywise(seen, minus(values, rates));
      const squares = dot(errors, errors);

      // The scaled score of x = log λ is e′d / √(v·d′d), with d = ∂(B·f)/∂x at fixed f.
      const d = jacobian.map((row, i) => mul(seen[i]!, row[3]!));
      const score = div(dot(errors, d), sqrt(add(mul(v, dot(d, d)), 1e-30)));
      const next = {
        logDecay: logDecay.map((x) =>
          boundedLogDecay(add(centre, mul(decayPersistence!, sub(x, centre)), mul(decayGain, score))),
        ),
        variance: variance.map(() =>
          ifPositive(blank, v, add(omega, mul(div(alpha, add(count, blank)), squares), mul(beta, v))),
        ),
      };
      const logLikelihood = mul(-0.5, add(mul(count, add(LOG_2PI, log(v))), div(squares, v)));
      return { next, logLikelihood, report: { factors, decays, nextDecays: decaysOf(next.logDecay), covariance: [] } };
    },

    predict: ({ variance }) => ({
      mean: [],
      common: [],
      noise: [sqrt(varianceOf(variance))],
      noiseSpread: 0,
      tailWeight: 0,
    }),
  };
}

type Quotes = Pick<ZeroCurve, "tenors" | "rates">;

/** A tenor counts only if both days quote it. A day with too few is blank. */
function returnRow(before: Quotes, today: ZeroCurve, tenors: readonly Years[], periodsPerYear: number): Row {
  const returns = tenors.map((tenor) => {
    const rate = rateAt(today, tenor);
    if (rate === null || tenor === 0 || !before.tenors.includes(tenor)) return null;
    return excessReturn(before, tenor, rate, 1 / periodsPerYear);
  });
  const usable = returns.filter((x) => x !== null).length >= LEAST_QUOTES ? returns : returns.map(() => null);
  return { values: usable.map((x) => x ?? 0), seen: usable.map((x) => Number(x !== null)), extra: [] };
}

const memories = lruCache<WeakMap<ZeroCurve, { before: Quotes; row: Row }>>(8);

/** `returnRow`, remembering each day's row: a rolling window meets the same days every week. */
function returnRows(tenors: readonly Years[], periodsPerYear: number): (before: Quotes, today: ZeroCurve) => Row {
  const known = memories(`${tenors} ${periodsPerYear}`, () => new WeakMap());
  return (before, today) => {
    if (known.get(today)?.before !== before) {
      known.set(today, { before, row: returnRow(before, today, tenors, periodsPerYear) });
    }
    return known.get(today)!.row;
  };
}

const isBlank = (row: Row) => !row.seen.includes(1);
const atTenors = (day: ZeroCurve, tenors: readonly Years[]) =>
  day.tenors.every((tenor) => tenors.includes(tenor)) ? day : keepTenors(day, (tenor) => tenors.includes(tenor));

/** The state is the number of yesterday's quotes, their tenors and rates, and then the recursion's own state. */
function openReturns(model: Model, parameters: ParameterSet): Filter {
  const { tenors } = parameters;
  const { lambda, periodsPerYear } = parameters.params as unknown as ReturnParams;
  const runner = new Runner(model, parameters);
  const pack = (day: Quotes, inner: FilterState | null) => [
    day.tenors.length,
    ...day.tenors,
    ...day.rates,
    ...(inner ?? []),
  ];
  function unpack(state: FilterState) {
    const count = state[0]!;
    const before: Quotes = { tenors: state.slice(1, 1 + count), rates: state.slice(1 + count, 1 + 2 * count) };
    return { before, inner: state.length > 1 + 2 * count ? state.slice(1 + 2 * count) : null };
  }

  return {
    parameters,
    step(state, zero) {
      const today = atTenors(zero, tenors);
      const past = state && unpack(state);
      const stepped = past && runner.step(past.inner, returnRow(past.before, today, tenors, periodsPerYear));
      const { decays = lambda, nextDecays = lambda } = stepped?.report ?? {};
      // These models have no curve of their own, so the day shows the least-squares fit at their decay.
      const estimate = { ...fitAtDecays(today.rates.length > 0 ? today : zero, decays), nextDecays };
      const day = filteredDay(zero, tenors, estimate, stepped?.logLikelihood ?? 0, null);
      const isStep = today.rates.length >= (past ? 1 : LEAST_QUOTES);
      return { state: isStep ? pack(today, stepped?.state ?? null) : state, day };
    },
    advance(state, days) {
      let { before, inner } = state ? unpack(state) : { before: undefined, inner: null };
      const rows: Row[] = [];
      const rowFor = returnRows(tenors, periodsPerYear);
      for (const zero of days) {
        const today = atTenors(zero, tenors);
        if (today.rates.length < (before ? 1 : LEAST_QUOTES)) continue;
        if (before) rows.push(rowFor(before, today));
        before = today;
      }
      return before ? pack(before, runner.advance(inner, rows)) : null;
    },
  };
}

/** A market that never moves has returns of 0, and a variance must still be positive. */
const deviation = atLeast(1e-6, 1e-4);

function returnModel(id: string, summary: string, nests: string[]): Model {
  const movingDecay = id.includes("dcs");
  const garch = id.includes("garch");
  const model: Model = defineModel<ReturnParams>({
    id,
    family: "Returns",
    summary,
    source: PAPERS.quaedvlieg,
    observes: "returns",
    leastQuotes: LEAST_QUOTES,
    leastTenors: LEAST_QUOTES,
    defaults: { periodsPerYear: 252 },
    recursion: returnStep,
    open: (parameters) => openReturns(model, parameters),
    rows(days, { tenors, periodsPerYear }) {
      const quoted = days.map((day) => atTenors(day, tenors)).filter((day) => day.rates.length > 0);
      const rowFor = returnRows(tenors, periodsPerYear);
      const rows = quoted.slice(1).map((day, i) => rowFor(quoted[i]!, day));
      return rows.slice(
        Math.max(
          0,
          rows.findIndex((row) => !isBlank(row)),
        ),
      );
    },
    fault({ omega = 1, alpha = 0, beta = 0, periodsPerYear }) {
      if (periodsPerYear <= 0) return "periodsPerYear must be positive";
      return omega > 0 && alpha >= 0 && beta >= 0 && alpha + beta < 1
        ? undefined
        : "omega must be positive, and alpha and beta at least 0 with a sum below 1";
    },
    space: ({ periodsPerYear }) =>
      parameterSpace(
        ({ lambda, sigma, omega = 0, alpha = 0, beta = 0, decayPersistence = 0, decayGain = 0 }: ReturnParams) => ({
          lambda,
          deviation: sigma?.[0] ?? Math.sqrt(omega),
          shares: garch ? [alpha + beta, alpha / (alpha + beta) || 0] : [],
          score: movingDecay ? [decayPersistence, decayGain] : [],
        }),
        {
          lambda: [through(logDecayWithin(...DECAY_BOUNDS), exp, Math.log)],
          deviation,
          shares: garch ? [interval(0, NEARLY_ONE), share] : [],
          score: movingDecay ? [persistence, anyNumber] : [],
        },
        ({ lambda, deviation, shares: [sum = 0, part = 0], score }) => ({
          lambda,
          ...(garch
            ? { omega: square(deviation), alpha: mul(sum, part), beta: mul(sum, sub(1, part)) }
            : { sigma: [deviation] }),
          ...(movingDecay && { decayPersistence: score[0]!, decayGain: score[1]! }),
          periodsPerYear,
        }),
      ),
    start({ sketch, random, periodsPerYear }) {
      const { decays, sigma } = sketch(1);
      const size = rootMeanSquare(sigma);
      const draw = (least: number, most: number) => least + (most - least) * (random?.uniform() ?? 0.5);
      return {
        lambda: decays,
        ...(garch ? { omega: 0.05 * size ** 2, alpha: 0.15, beta: 0.8 } : { sigma: filled(1, size) }),
        ...(movingDecay && { decayPersistence: draw(0.8, 0.999), decayGain: draw(0, 0.08) }),
        periodsPerYear,
      };
    },
    breadth: movingDecay ? 0.2 : 0.03,
    nests,
    widen({ sigma, ...nested }, fresh) {
      const variance = sigma && (garch ? { omega: sigma[0]! ** 2, alpha: 0, beta: 0 } : { sigma });
      return { ...fresh, ...(movingDecay && { decayGain: 0 }), ...nested, ...variance };
    },
  });
  return model;
}

export const RETURN_MODELS = [
  returnModel("ret-ns", "Fixed decay, constant variance", []),
  returnModel("ret-garch", "Fixed decay, GARCH variance", ["ret-ns"]),
  returnModel("ret-dcs", "Score-driven decay, constant variance", ["ret-ns"]),
  returnModel("ret-dcs-garch", "Score-driven decay, GARCH variance", ["ret-dcs", "ret-garch"]),
];
