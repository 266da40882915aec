// Rostirolla and Portugal (2024): the hedge of least mean squared error, if returns are three factors and noise.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { entryAt, mirrored } from "../../../math/autodiff/matrix.ts";
import { dotProduct, inverseGram, regress } from "../../../math/least-squares.ts";
import { loadings } from "../../curves/nelson-siegel.ts";
import type { QuadraticProgramme } from "../quadratic-programme.ts";
import { holdLongest } from "./duration-matching.ts";
import { factorLoadings, type HedgeInputs, LEAST_RETURN_DAYS, type Strategy } from "./strategy.ts";

/** One day's regression of the returns on the loadings: the three factors, and then the two entries named below. */
type DailyRegression = number[];

const FACTORS = 3;
const SQUARED_ERROR = 3;
const DEGREES_OF_FREEDOM = 4;
const RIDGE = 1e-10;

export const mseOptimal: Strategy<DailyRegression[]> = {
  needsDecay: true,
  leastInstruments: 1,

  update(regressions = [], { day: { dailyPnl }, longestTenor, window }) {
    if (!dailyPnl) return regressions;
    const { returns, previous } = dailyPnl;
    const tenors = returns.tenors.filter((tenor) => tenor <= longestTenor);
    if (tenors.length <= FACTORS) return regressions;

    // Tenors ascend, so the rows line up with the first of the returns.
    const design = tenors.map((tenor) => loadings(tenor, [previous.decay]));
    const { coefficients, squaredError } = regress(design, returns.rates, RIDGE);
    regressions.push([...coefficients, squaredError, tenors.length - FACTORS]);
    if (regressions.length > window) regressions.shift();
    return regressions;
  },

  programme(inputs, regressions = []) {
    const noiseVariance = pooledVariance(regressions);
    const isEstimated = regressions.length >= LEAST_RETURN_DAYS && noiseVariance > 0;
    if (!isEstimated) return holdLongest(inputs);
    return leastSquaredError(inputs, regressions, noiseVariance);
  },
};

/** Their equation 1.54: a = (BΣB′ + σ²·Id)⁻¹BΣ·τ₀b(τ₀). Each day's row starts with its three factors. */
export function leastSquaredError(
  inputs: HedgeInputs,
  days: readonly DailyRegression[],
  noiseVariance: number,
): QuadraticProgramme {
  const { rows, target } = factorLoadings(inputs);
  const covariance = factorCovariance(days, noiseVariance, inputs);
  const rowsTimesCovariance = new Matrix(rows).mmul(covariance).to2DArray();
  return {
    hessian: rowsTimesCovariance.map((left, i) =>
      rows.map((right, j) => dotProduct(left, right) + (i === j ? noiseVariance : 0)),
    ),
    linearTerm: rowsTimesCovariance.map((left) => dotProduct(left, target)),
    equalities: [],
  };
}

function pooledVariance(regressions: readonly DailyRegression[]): number {
  let squaredError = 0;
  let degreesOfFreedom = 0;
  for (let t = 0; t < regressions.length; t++) {
    const regression = regressions[t]!;
    squaredError += regression[SQUARED_ERROR]!;
    degreesOfFreedom += regression[DEGREES_OF_FREEDOM]!;
  }
  return squaredError / degreesOfFreedom;
}

/** The means of the factors' products. Every day of a backtest sums a whole window, so this is written out. */
function secondMoments(regressions: readonly DailyRegression[]): number[][] {
  let levelLevel = 0;
  let slopeLevel = 0;
  let slopeSlope = 0;
  let curvatureLevel = 0;
  let curvatureSlope = 0;
  let curvatureCurvature = 0;
  for (let t = 0; t < regressions.length; t++) {
    const factors = regressions[t]!;
    const level = factors[0]!;
    const slope = factors[1]!;
    const curvature = factors[2]!;
    levelLevel += level * level;
    slopeLevel += slope * level;
    slopeSlope += slope * slope;
    curvatureLevel += curvature * level;
    curvatureSlope += curvature * slope;
    curvatureCurvature += curvature * curvature;
  }
  const sums = [[levelLevel], [slopeLevel, slopeSlope], [curvatureLevel, curvatureSlope, curvatureCurvature]];
  return mirrored(sums.map((row) => row.map((sum) => sum / regressions.length)));
}

/** Σ: the second moments of the estimated factors, less their sampling variance σ²·(X′X)⁻¹. */
function factorCovariance(
  regressions: readonly DailyRegression[],
  noiseVariance: number,
  { day, longestTenor }: HedgeInputs,
): Matrix {
  const design = day.zero.tenors.filter((tenor) => tenor <= longestTenor).map((tenor) => loadings(tenor, [day.decay]));
  const moments = secondMoments(regressions);
  const corrected = inverseGram(design, RIDGE).map((row, i) =>
    row.map((entry, j) => entryAt(moments, i, j) - noiseVariance * entry),
  );
  return clipNegativeEigenvalues(new Matrix(corrected));
}

/** The nearest positive semidefinite matrix. */
function clipNegativeEigenvalues(symmetric: Matrix): Matrix {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  const clipped = Matrix.diag(realEigenvalues.map((eigenvalue) => Math.max(0, eigenvalue)));
  return eigenvectorMatrix.mmul(clipped).mmul(eigenvectorMatrix.transpose());
}
