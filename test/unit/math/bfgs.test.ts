import { expect, test, vi } from "vitest";
import { identity } from "../../../shared/math/autodiff/matrix.ts";
import { maximise } from "../../../shared/math/bfgs.ts";
import { runInPairs } from "../../../shared/math/paired-search.ts";

const gradientAt = ([x, y]: number[]) => Float64Array.of(2 * (1 - x) + 400 * x * (y - x * x), -200 * (y - x * x));

/** Rosenbrock's valley, upside down. Its top is 0, at (1, 1). */
const rosenbrock = (): any => ({
  values: (points: number[][]) => points.map(([x, y]) => -((1 - x) ** 2) - 100 * (y - x * x) ** 2),
  gradients: (points: number[][]) => points.map(gradientAt),
  curvatures: (points: number[][]) =>
    points.map((point) => () => ({ gradient: gradientAt(point), inverseHessian: identity(2) })),
});

const alone = (objective: any, start: number[], limits: any) => runInPairs(objective, [maximise(start, limits)])[0];

test("searches side by side find what each finds alone, with little more than half the gradients", () => {
  const starts = [
    [-1.2, 1],
    [1, 1],
    [3, -2],
    [0, 5],
    [-4, 0],
    [2, 2],
    [0.5, -3],
  ];
  const limits = { iterations: 500, tolerance: 1e-14 };
  const objective = rosenbrock();
  const gradients = vi.spyOn(objective, "gradients");

  const singly = starts.map((start) => alone(objective, start, limits));
  const callsSingly = gradients.mock.calls.length;
  gradients.mockClear();
  const searches = starts.map((start) => maximise(start, limits));
  expect(runInPairs(objective, searches)).toEqual(singly);
  expect(gradients.mock.calls.length).toBeLessThan(0.6 * callsSingly);
});

test("it finds the top of Rosenbrock's function", () => {
  const { point, converged } = alone(rosenbrock(), [-1.2, 1], { iterations: 500, tolerance: 1e-14 });
  expect(point).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5)]);
  expect(converged).toBe(true);
});

test("it says so when the iterations run out", () => {
  expect(alone(rosenbrock(), [-1.2, 1], { iterations: 3, tolerance: 1e-14 }).converged).toBe(false);
});

test("a start where the function is not defined is returned as it is", () => {
  const nowhere = { ...rosenbrock(), values: () => [Number.NEGATIVE_INFINITY, Number.NEGATIVE_INFINITY] };
  const result = alone(nowhere, [0, 0], { iterations: 10, tolerance: 1e-6 });
  expect(result).toEqual({ point: [0, 0], value: Number.NEGATIVE_INFINITY, converged: false });
});
