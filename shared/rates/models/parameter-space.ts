// The optimiser works on unconstrained numbers, and these transforms keep the model valid.
// A bounded transform reaches its bound at a finite number and turns back there, where a logistic would stall.

import { filled } from "../../math/autodiff/matrix.ts";
import { add, exp, mul, reciprocal, type Scalar, sin, sqrt, square, sub } from "../../math/autodiff/scalar.ts";
import { leaves, shaper, type Traced } from "../../math/autodiff/tree.ts";

/** The map between one unconstrained number u and one parameter x. */
export interface Transform {
  constrain(u: Scalar): Scalar;
  unconstrain(x: number): number;
  /** About how far u is from where x reaches a bound. */
  distanceToBound(u: number): number;
  /** Moves u off the bound, where dx/du = 0 and the gradient vanishes whatever the data say. */
  awayFromBound(u: number, margin: number): number;
}

const UNBOUNDED = { distanceToBound: () => Number.POSITIVE_INFINITY, awayFromBound: (u: number) => u };

export const anyNumber: Transform = { constrain: (u) => u, unconstrain: (x) => x, ...UNBOUNDED };

export const positive: Transform = { constrain: exp, unconstrain: Math.log, ...UNBOUNDED };

/** x = middle + radius·sin u. */
export function interval(least: number, most: number): Transform {
  const middle = (least + most) / 2;
  const radius = (most - least) / 2;
  return {
    constrain: (u) => add(middle, mul(radius, sin(u))),
    unconstrain: (x) => Math.asin(Math.max(-1, Math.min(1, (x - middle) / radius))),
    distanceToBound: (u) => Math.abs(Math.cos(u)),
    awayFromBound: (u, margin) => Math.sign(u) * Math.min(Math.abs(u), Math.PI / 2 - margin / 10),
  };
}

/** x² = floor² + (scale·sinh u)²: linear near the floor and logarithmic above `scale`. */
export function atLeast(floor: number, scale = 0.01): Transform {
  const sinh = (u: Scalar) => mul(0.5, sub(exp(u), reciprocal(exp(u))));
  const marginUnit = Math.min(1, Math.max(0.01, (2 * floor) / scale));
  return {
    constrain: (u) => sqrt(add(floor ** 2, square(mul(scale, sinh(u))))),
    unconstrain: (x) => Math.asinh(Math.sqrt(Math.max(0, x * x - floor * floor)) / scale),
    distanceToBound: (u) => Math.abs(Math.sinh(u)),
    awayFromBound: (u, margin) => Math.max(u, margin * marginUnit),
  };
}

/** x = forward(inner(u)), where `inverse` undoes `forward`. */
export function composed(inner: Transform, forward: (x: Scalar) => Scalar, inverse: (x: number) => number): Transform {
  return {
    ...inner,
    constrain: (u) => forward(inner.constrain(u)),
    unconstrain: (x) => inner.unconstrain(inverse(x)),
  };
}

export const NEARLY_ONE = 1 - 1e-6;

/** The coefficient of a stationary AR(1). */
export const persistence = interval(-NEARLY_ONE, NEARLY_ONE);
export const share = interval(0, 1);
export const logDecayWithin = (least: number, most: number) => interval(Math.log(least), Math.log(most));
export const logDecay = logDecayWithin(0.02, 10);
export const decay = composed(logDecay, exp, Math.log);
/** The standard deviation of a state's noise. */
export const stateNoise = atLeast(1e-5);

export const anyMatrix = (size: number): Transform[][] => filled(size, filled(size, anyNumber));

/** The same shape, with a transform in place of each number. */
type Transforms<Shape> = Shape extends number ? Transform : { readonly [Key in keyof Shape]: Transforms<Shape[Key]> };

const isTransform = (tree: unknown) => typeof (tree as Partial<Transform>).constrain === "function";

export interface ParameterSpace<P> {
  /** One for each entry of a point. */
  readonly transforms: readonly Transform[];
  /** From the optimiser's point to the model's parameters. */
  constrain(point: ArrayLike<Scalar>): Traced<P>;
  unconstrain(params: P): number[];
}

/**
 * `Free` holds each estimated number once: a covariance as its Cholesky factor, say, and no constant. A point lists
 * those numbers in the order of their sorted keys, so renaming a key can change the path of a search.
 */
export function parameterSpace<P, Free>(
  toFree: (params: P) => Free,
  shape: NoInfer<Transforms<Free>>,
  fromFree: (free: Traced<NoInfer<Free>>) => Traced<NoInfer<P>>,
): ParameterSpace<P> {
  const transforms = leaves<Transform>(shape, isTransform);
  const shaped = shaper<Traced<Free>>(shape, isTransform);
  return {
    transforms,
    constrain(point) {
      const free = transforms.map((transform, i) => transform.constrain(point[i]!));
      return fromFree(shaped(free));
    },
    unconstrain(params) {
      const free = leaves<number>(toFree(params));
      return free.map((x, i) => transforms[i]!.unconstrain(x));
    },
  };
}
