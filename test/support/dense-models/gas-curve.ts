// gas-curve with whole matrices and inverses, on days whose first one quotes every tenor.
import { determinant, inverse, Matrix } from "ml-matrix";
import { logGamma } from "../../../shared/math/gamma.ts";
import { clamp, column, minus, plus, quotedDays, scalar, times } from "./algebra.ts";

function studentLogDensity(errors: Matrix, covariance: Matrix, nu: number): number {
  const m = errors.rows;
  const distance = scalar(errors.transpose().mmul(inverse(covariance)).mmul(errors));
  const constant = logGamma((nu + m) / 2) - logGamma(nu / 2) - (m / 2) * Math.log(Math.PI * (nu - 2));
  return constant - 0.5 * Math.log(determinant(covariance)) - ((nu + m) / 2) * Math.log1p(distance / (nu - 2));
}

/** Linear in the positions between the known moves, and flat beyond them. */
function interpolatedMove(known: Map<number, number>, positions: number[]): number[] {
  const indices = [...known.keys()];
  return positions.map((position, i) => {
    const left = indices.findLast((k) => k <= i) ?? indices[0];
    const right = indices.find((k) => k >= i) ?? left;
    const share = left === right ? 0 : (position - positions[left]) / (positions[right] - positions[left]);
    return (1 - share) * known.get(left)! + share * known.get(right)!;
  });
}

/** The rows that pick each known move, and each difference between known neighbours. */
function compositeRows(known: Map<number, number>, size: number): Matrix[] {
  const unit = (i: number) => Matrix.eye(size).getRowVector(i);
  const indices = [...known.keys()];
  const spreads = indices.filter((i) => known.has(i + 1)).map((i) => minus(unit(i + 1), unit(i)));
  return [...indices.map(unit), ...spreads];
}

export function* denseGasCurve({ tenors, params }: any, days: any[]) {
  const { slow, fast, share, shrink, gain, fade, nu } = params;
  const n = tenors.length;
  const all = [...tenors.keys()];
  const positions = tenors.map((tenor: number) => Math.log(tenor + 0.5));
  const K = new Matrix(positions.map((u: number) => positions.map((w: number) => Math.exp(-Math.abs(u - w) / 4))));
  const quoted = quotedDays(tenors, days);

  let x = quoted[0].y;
  let P = Matrix.zeros(n, n);
  let S = times(K, 0.05 ** 2);
  let G = S;
  let a = 0;
  let moves = 0;
  yield { rates: x.to1DArray(), logDensity: 0, composite: 0 };

  for (const [t, { indices, y }] of [...quoted.entries()].slice(1)) {
    const H = plus(times(S, 1 - share), times(G, share), times(Matrix.eye(n), 0.0002 ** 2));
    const D = Matrix.diag(H.diag().map(Math.sqrt));
    const Q = times(plus(times(H, 1 - shrink), times(D.mmul(K).mmul(D), shrink)), Math.exp(a));

    P = plus(P, Q);
    const F = P.selection(indices, indices);
    const surprise = minus(y, x.selection(indices, [0]));
    const kalmanGain = P.selection(all, indices).mmul(inverse(F));
    x = plus(x, kalmanGain.mmul(surprise));
    P = minus(P, kalmanGain.mmul(P.selection(indices, all)));

    const before = quoted[t - 1];
    const both = indices.filter((i) => before.indices.includes(i));
    const known = new Map(
      both.map((i) => [i, y.get(indices.indexOf(i), 0) - before.y.get(before.indices.indexOf(i), 0)]),
    );
    const v = column(interpolatedMove(known, positions));
    const terms = compositeRows(known, n).map((row) => ({
      move: row.mmul(v),
      variance: row.mmul(Q).mmul(row.transpose()),
    }));
    const squares = terms.map(({ move, variance }) => scalar(move) ** 2 / scalar(variance));
    const weighted = squares.reduce((sum, z2) => sum + ((nu + 1) * z2) / (nu - 2 + z2), 0);
    const M = times(v.mmul(v.transpose()), weighted / squares.reduce((sum, z2) => sum + z2));

    const leastGain = 1 / (3 + moves++);
    S = plus(S, times(minus(M, S), Math.max(slow, leastGain)));
    G = plus(G, times(minus(M, G), Math.max(fast, leastGain)));
    a = clamp((1 - fade) * a + gain * (weighted / squares.length - 1), -5, 5);

    const composite = terms.reduce((sum, { move, variance }) => sum + studentLogDensity(move, variance, nu), 0);
    yield { rates: x.to1DArray(), logDensity: studentLogDensity(surprise, F, nu), composite };
  }
}
