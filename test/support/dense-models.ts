// The models' equations with whole matrices and inverses: slow, obvious, and sharing no code with the kernel.
import { CholeskyDecomposition, determinant, inverse, Matrix, solve } from "ml-matrix";

const column = (values: number[]) => Matrix.columnVector(values);
const scalar = (matrix: Matrix) => matrix.get(0, 0);
const plus = (...terms: Matrix[]) => terms.reduce((a, b) => Matrix.add(a, b));
const minus = (a: Matrix, b: Matrix) => Matrix.sub(a, b);
const times = (a: Matrix, by: number) => Matrix.mul(a, by);
const around = (a: Matrix, s: Matrix) => a.mmul(s).mmul(a.transpose());
const clamp = (x: number, least: number, most: number) => Math.min(most, Math.max(least, x));
const boundedLogDecay = (x: number) => clamp(x, Math.log(0.02), Math.log(5));
const logGamma = (x: number): number =>
  x < 200
    ? logGamma(x + 1) - Math.log(x)
    : (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) - 1 / (360 * x ** 3);

function loadings(tenors: number[], decays: number[]) {
  const slope = (x: number) => (1 - Math.exp(-x)) / x;
  return new Matrix(
    tenors.map((tenor) => [
      1,
      slope(decays[0] * tenor),
      ...decays.map((decay) => slope(decay * tenor) - Math.exp(-decay * tenor)),
    ]),
  );
}

function gaussian(v: Matrix, f: Matrix) {
  return -0.5 * (v.rows * Math.log(2 * Math.PI) + Math.log(determinant(f)) + scalar(v.transpose().mmul(solve(f, v))));
}

function jacobian(curve: (state: number[]) => Matrix, state: number[]) {
  const slopes = state.map((x, k) =>
    times(minus(curve(state.with(k, x + 1e-5)), curve(state.with(k, x - 1e-5))), 5e4).to1DArray(),
  );
  return new Matrix(slopes).transpose();
}

function* seenDays({ tenors }: any, days: any[]) {
  for (const day of days) {
    const seen = [...tenors.keys()].filter((i) => day.tenors.includes(tenors[i])) as number[];
    const pick = (values: number[]) => seen.map((i) => values[i]);
    yield {
      seen,
      pick,
      at: pick(tenors),
      y: column(pick(tenors).map((tenor) => day.rates[day.tenors.indexOf(tenor)])),
      z: day.regressors ?? [],
    };
  }
}

function* kalman(set: any, days: any[]) {
  const { model, params } = set;
  const { lambda, sigma, shocks = [], centreWeight } = params;
  const size = params.mean.length;
  const all = params.mean.length + shocks.length;
  const factorCount = lambda ? size : size / 2 + 1;
  const mean = column([...params.mean, ...shocks.map(() => 0)]);
  const transition = Matrix.zeros(all, all).setSubMatrix(params.transition, 0, 0);
  const isExponential = model === "kf-egarch";
  let h = shocks.map((s: any) =>
    isExponential ? Math.exp(s.omega / (1 - s.beta)) : s.omega / (1 - s.alpha - s.beta - (s.psi ?? 0) / 2),
  );
  const entry = (k: number) =>
    column(
      Array.from({ length: all }, (_, i) =>
        i < size ? (model === "kf-factor-garch" ? shocks[k].loading[i] : 0) : Number(i === size + k),
      ),
    );
  const noise = () =>
    plus(
      Matrix.zeros(all, all).setSubMatrix(params.stateCov, 0, 0),
      ...h.map((x: number, k: number) => times(entry(k).mmul(entry(k).transpose()), x)),
    );
  let a = mean;
  let p = Matrix.from1DArray(
    all,
    all,
    solve(
      minus(Matrix.eye(all * all), transition.kroneckerProduct(transition)),
      column(noise().to1DArray()),
    ).to1DArray(),
  );

  for (const { at, y, pick, z } of seenDays(set, days)) {
    const curve = (x: number[]) =>
      plus(
        loadings(at, lambda ?? x.slice(factorCount).map(Math.exp)).mmul(column(x.slice(0, factorCount))),
        ...(model === "kf-factor-garch"
          ? []
          : shocks.map((s: any, k: number) => times(column(pick(s.loading)), x[size + k]))),
      );
    const j = jacobian(curve, a.to1DArray());
    let expected = curve(a.to1DArray());
    let spread = around(j, p);
    let cross = p.mmul(j.transpose());
    if (centreWeight !== undefined) {
      const root = times(
        new CholeskyDecomposition(times(plus(p, p.transpose()), 0.5)).lowerTriangularMatrix,
        Math.sqrt(size / (1 - centreWeight)),
      );
      const offsets = [
        times(a, 0),
        ...[1, -1].flatMap((sign) => params.mean.map((_: number, k: number) => times(root.getColumnVector(k), sign))),
      ];
      const curves = offsets.map((offset) => curve(plus(a, offset).to1DArray()));
      const average = (term: (k: number) => Matrix) =>
        plus(...offsets.map((_, k) => times(term(k), k === 0 ? centreWeight : (1 - centreWeight) / (2 * size))));
      expected = average((k) => curves[k]);
      spread = average((k) => minus(curves[k], expected).mmul(minus(curves[k], expected).transpose()));
      cross = average((k) => offsets[k].mmul(minus(curves[k], expected).transpose()));
    }
    const v = minus(y, expected);
    const f = plus(spread, Matrix.diag(pick(sigma).map((s) => s * s)));
    const gain = cross.mmul(inverse(f));
    [a, p] = [plus(a, gain.mmul(v)), minus(p, around(gain, f))];
    yield { logLikelihood: gaussian(v, f), factors: a.to1DArray().slice(0, factorCount) };
    h = shocks.map((s: any, k: number) => {
      const m = a.get(size + k, 0);
      const e2 = m * m + p.get(size + k, size + k);
      if (isExponential) {
        return Math.exp(
          s.omega +
            (s.alpha * m) / Math.sqrt(h[k]) +
            s.psi * (Math.sqrt(e2 / h[k]) - Math.sqrt(2 / Math.PI)) +
            s.beta * Math.log(h[k]),
        );
      }
      return s.omega + (s.alpha + (m < 0 ? (s.psi ?? 0) : 0)) * e2 + s.beta * h[k] + (s.phi ? s.phi[0] * z[0] : 0);
    });
    [a, p] = [plus(mean, transition.mmul(minus(a, mean))), plus(around(transition, p), noise())];
  }
}

function* scoreDriven(set: any, days: any[]) {
  const {
    lambda,
    sigma,
    nu,
    rho = 0,
    volGain = [],
    volPersistence = [],
    volGainCross = 0,
    volPersistenceCross = 0,
  } = set.params;
  const mean = column(set.params.mean);
  const transition = new Matrix(set.params.transition);
  const gain = new Matrix(set.params.gain);
  const pooled = (own: number[], cross: number, x: number[]) =>
    own.map((d, i) => x.reduce((sum, value, j) => sum + (i === j ? d : cross) * value, 0));
  let f: Matrix | undefined;
  let h: number[] = volGain.map(() => 0);
  for (const { seen, at, y } of seenDays(set, days)) {
    const l = loadings(at, lambda);
    const p = at.length;
    f ??= solve(l, y);
    const r = plus(times(Matrix.ones(p, p), rho), times(Matrix.eye(p), 1 - rho));
    const scale = around(Matrix.diag(seen.map((i) => sigma[i] * Math.exp((h[h.length > 1 ? i : 0] ?? 0) / 2))), r);
    const e = minus(y, l.mmul(f));
    const precision = inverse(scale);
    const k = scalar(around(e.transpose(), precision));
    const [w, g] = nu ? [(nu + p) / (nu + k), (nu + p) / (nu + p + 2)] : [1, 1];
    const step = solve(around(l.transpose(), precision), l.transpose().mmul(precision).mmul(e));
    const student = () =>
      logGamma((nu + p) / 2) -
      logGamma(nu / 2) -
      (p / 2) * Math.log(nu * Math.PI) -
      Math.log(determinant(scale)) / 2 -
      ((nu + p) / 2) * Math.log(1 + k / nu);
    yield { logLikelihood: nu ? student() : gaussian(e, scale), factors: plus(f, step).to1DArray() };

    f = plus(mean, transition.mmul(minus(f, mean)), times(gain.mmul(step), w / g));
    const gradient = e.to1DArray().map((x, i) => (w * x * precision.mmul(e).get(i, 0) - 1) / 2);
    const own = solve(
      plus(times(plus(Matrix.eye(p), Matrix.mul(r, inverse(r))), g / 4), times(Matrix.ones(p, p), (g - 1) / 4)),
      column(gradient),
    ).to1DArray();
    const scores =
      h.length > 1
        ? h.map((_, i) => own[seen.indexOf(i)] ?? 0)
        : [(w * k - p) / 2 / (nu ? (p * nu) / (2 * (nu + p + 2)) : p / 2)];
    h = pooled(volPersistence, volPersistenceCross, h).map((x, i) =>
      clamp(x + pooled(volGain, volGainCross, scores)[i], -15, 15),
    );
  }
}

function* kalmanScore(set: any, days: any[]) {
  const { lambda, sigma, penalty, volGain = [0], volPersistence = [0] } = set.params;
  const mean = column(set.params.mean);
  const transition = new Matrix(set.params.transition);
  const decaysOf = (x: number[]) => lambda ?? [Math.exp(boundedLogDecay(x[3]))];
  let a: Matrix | undefined;
  let p = times(Matrix.eye(mean.rows), 0.01);
  let h = 0;
  for (const { at, y, pick } of seenDays(set, days)) {
    const curve = (x: number[]) => loadings(at, decaysOf(x)).mmul(column(x.slice(0, 3)));
    a ??= column([...solve(loadings(at, decaysOf(set.params.mean)), y).to1DArray(), ...set.params.mean.slice(3)]);
    const j = jacobian(curve, a.to1DArray());
    const v = minus(y, curve(a.to1DArray()));
    const f = plus(around(j, p), Matrix.diag(pick(sigma).map((s) => Math.exp(h) * s * s)));
    const weigh = j.transpose().mmul(inverse(f));
    const m = weigh.mmul(j);
    [a, p] = [plus(a, p.mmul(weigh).mmul(v)), minus(p, around(p, m))];
    yield { logLikelihood: gaussian(v, f), factors: a.to1DArray().slice(0, 3) };

    const blocks = Matrix.zeros(mean.rows, mean.rows).setSubMatrix(times(m.subMatrix(0, 2, 0, 2), penalty[0]), 0, 0);
    const s = inverse(lambda ? blocks : blocks.set(3, 3, penalty[1] * (m.get(3, 3) + 1e-8)));
    a = plus(mean, transition.mmul(minus(a, mean)), s.mmul(weigh).mmul(minus(y, curve(a.to1DArray()))));
    if (!lambda) a.set(3, 0, boundedLogDecay(a.get(3, 0)));
    p = plus(around(transition, p), around(s.mmul(m), p));
    // The penalty multiplies any rounding asymmetry each day.
    p = times(plus(p, p.transpose()), 0.5);
    h = clamp(
      volPersistence[0] * h + volGain[0] * (scalar(around(v.transpose(), inverse(f))) / at.length - 1),
      -15,
      15,
    );
  }
}

function* returns(set: any, days: any[]) {
  const { lambda, sigma, omega, alpha, beta, decayPersistence = 0, decayGain = 0 } = set.params;
  let x = Math.log(lambda[0]);
  let v = sigma ? sigma[0] ** 2 : omega / (1 - alpha - beta);
  let before: { at: number[]; y: number[] } | undefined;
  for (const today of seenDays(set, days)) {
    const past = before;
    before = { at: today.at, y: today.y.to1DArray() };
    if (!past) {
      yield { logLikelihood: 0 };
      continue;
    }
    const earlier = (tenor: number) => {
      const i = past.at.findLastIndex((known) => known <= tenor);
      return i === past.at.length - 1
        ? past.y[i]
        : past.y[i] + ((past.y[i + 1] - past.y[i]) * (tenor - past.at[i])) / (past.at[i + 1] - past.at[i]);
    };
    const at = today.at.filter((tenor) => past.at.includes(tenor));
    const rho = column(
      at.map(
        (tenor) =>
          (-tenor * before!.y[today.at.indexOf(tenor)] +
            (tenor + 1 / 252) * earlier(tenor + 1 / 252) -
            past.y[0] / 252) /
          tenor,
      ),
    );
    const f = solve(loadings(at, [Math.exp(x)]), rho);
    const curve = ([logDecay]: number[]) => loadings(at, [Math.exp(logDecay)]).mmul(f);
    const e = minus(rho, curve([x]));
    const d = jacobian(curve, [x]);
    yield { logLikelihood: gaussian(e, times(Matrix.eye(at.length), v)) };
    const score = e.dot(d) / Math.sqrt(v * d.dot(d) + 1e-30);
    x = boundedLogDecay(Math.log(lambda[0]) + decayPersistence * (x - Math.log(lambda[0])) + decayGain * score);
    if (!sigma) v = omega + (alpha * e.dot(e)) / at.length + beta * v;
  }
}

/** By the start of a model's id. */
export const DENSE: Record<string, (set: any, days: any[]) => Iterable<{ logLikelihood: number; factors?: number[] }>> =
  {
    kf: kalman,
    ekf: kalman,
    ukf: kalman,
    gas: scoreDriven,
    kgas: kalmanScore,
    ret: returns,
  };
