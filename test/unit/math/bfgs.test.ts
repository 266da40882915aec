import { expect, test } from "vitest";
import { identity } from "../../../shared/math/autodiff/matrix.ts";
import { maximise, type Objective } from "../../../shared/math/bfgs.ts";

/** Rosenbrock's valley, upside down. Its top is 0, at (1, 1). */
function rosenbrock(): Objective {
  let last: readonly number[] = [];
  function gradient() {
    const [x, y] = last;
    return Float64Array.of(2 * (1 - x) + 400 * x * (y - x * x), -200 * (y - x * x));
  }
  return {
    value(point) {
      last = point;
      const [x, y] = point;
      return -((1 - x) ** 2) - 100 * (y - x * x) ** 2;
    },
    gradient,
    curvature: () => ({ gradient: gradient(), inverseHessian: identity(2) }),
  };
}

test("it finds the top of Rosenbrock's function", () => {
  const { point, converged } = maximise(rosenbrock(), [-1.2, 1], { iterations: 500, tolerance: 1e-14 });
  expect(point).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
  expect(converged).toBe(true);
});

test("it says so when the iterations run out", () => {
  expect(maximise(rosenbrock(), [-1.2, 1], { iterations: 3, tolerance: 1e-14 }).converged).toBe(false);
});

test("a start where the function is not defined is returned as it is", () => {
  const nowhere = { ...rosenbrock(), value: () => Number.NEGATIVE_INFINITY };
  const result = maximise(nowhere, [0, 0], { iterations: 10, tolerance: 1e-6 });
  expect(result).toEqual({ point: [0, 0], value: Number.NEGATIVE_INFINITY, converged: false });
});
