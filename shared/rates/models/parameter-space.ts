// The optimiser roams freely; these maps keep the model valid. Each reaches its bound, where a logistic would stall.
import { filled } from "../../math/autodiff/matrix.ts";
import { add, exp, mul, reciprocal, type Scalar, sin, sqrt, square, sub } from "../../math/autodiff/scalar.ts";
import { leaves, shaper, type Traced } from "../../math/autodiff/tree.ts";

/** From a free number to a parameter. */
export interface Transform {
  (free: Scalar): Scalar;
  encode(value: number): number;
  /** How far a free number is from the fold at the parameter's bound. */
  clearance(free: number): number;
  /** Moves a free number at least `margin` off that fold, where the gradient vanishes whatever the data say. */
  unfold(free: number, margin: number): number;
}

const unbounded = { clearance: () => Number.POSITIVE_INFINITY, unfold: (free: number) => free };

export const anyNumber: Transform = Object.assign((u: Scalar) => u, { encode: (x: number) => x, ...unbounded });
export const positive: Transform = Object.assign((u: Scalar) => exp(u), { encode: Math.log, ...unbounded });

export function interval(least: number, most: number): Transform {
  const middle = (least + most) / 2;
  const reach = (most - least) / 2;
  return Object.assign((u: Scalar) => add(middle, mul(reach, sin(u))), {
    encode: (x: number) => Math.asin(Math.max(-1, Math.min(1, (x - middle) / reach))),
    clearance: (u: number) => Math.abs(Math.cos(u)),
    unfold: (u: number, margin: number) => Math.sign(u) * Math.min(Math.abs(u), Math.PI / 2 - margin / 10),
  });
}

/** x² = floor² + (scale·sinh u)²: linear near the floor and logarithmic above `scale`. */
export function atLeast(floor: number, scale = 0.01): Transform {
  const sinh = (u: Scalar) => mul(0.5, sub(exp(u), reciprocal(exp(u))));
  return Object.assign((u: Scalar) => sqrt(add(floor ** 2, square(mul(scale, sinh(u))))), {
    encode: (x: number) => Math.asinh(Math.sqrt(Math.max(0, x * x - floor * floor)) / scale),
    clearance: (u: number) => Math.abs(Math.sinh(u)),
    unfold: (u: number, margin: number) => Math.max(u, margin * Math.min(1, Math.max(0.01, (2 * floor) / scale))),
  });
}

export function through(inner: Transform, outward: (x: Scalar) => Scalar, inward: (x: number) => number): Transform {
  return Object.assign((u: Scalar) => outward(inner(u)), inner, { encode: (x: number) => inner.encode(inward(x)) });
}

export const NEARLY_ONE = 1 - 1e-6;
export const persistence = interval(-NEARLY_ONE, NEARLY_ONE);
export const share = interval(0, 1);
export const logDecayWithin = (least: number, most: number) => interval(Math.log(least), Math.log(most));
export const logDecay = logDecayWithin(0.02, 10);
export const decay = through(logDecay, exp, Math.log);
/** The standard deviation of a state's noise. */
export const stateNoise = atLeast(1e-5);

export const square3 = (): Transform[][] => filled(3, filled(3, anyNumber));

type Coordinates<Shape> = Shape extends number ? Transform : { readonly [Key in keyof Shape]: Coordinates<Shape[Key]> };

export interface ParameterSpace<P> {
  readonly coordinates: readonly Transform[];
  decode(point: ArrayLike<Scalar>): Traced<P>;
  encode(params: P): number[];
}

/** `Free` holds each estimated number once; the two maps lead between it and the natural parameters. */
export function parameterSpace<P, Free>(
  fromParams: (params: P) => Free,
  shape: NoInfer<Coordinates<Free>>,
  toParams: (free: Traced<NoInfer<Free>>) => Traced<NoInfer<P>>,
): ParameterSpace<P> {
  const coordinates = leaves<Transform>(shape);
  const shaped = shaper<Traced<Free>>(shape);
  return {
    coordinates,
    decode: (point) => toParams(shaped(coordinates.map((coordinate, i) => coordinate(point[i]!)))),
    encode: (params) => leaves<number>(fromParams(params)).map((x, i) => coordinates[i]!.encode(x)),
  };
}
