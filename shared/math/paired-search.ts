// An objective takes two points in the time of one. So a search is a generator that asks for what it needs, and two
// searches run side by side. What either finds does not depend on the other.

export type Point = readonly number[];
export type Pair<Item> = readonly [Item, Item];

export interface Curvature {
  readonly gradient: Float64Array;
  /** A positive definite estimate of the inverse of minus the Hessian. */
  readonly inverseHessian: number[][];
}

/** Everything is cheapest at the pair of points that was last given to `values`. */
export interface Objective {
  /** −∞ where the function is not defined. */
  values(points: Pair<Point>): Pair<number>;
  gradients(points: Pair<Point>): Pair<Float64Array>;
  /** Each is worked out only when it is called for. */
  curvatures(points: Pair<Point>): Pair<() => Curvature>;
}

interface Request {
  readonly need: "value" | "gradient" | "curvature";
  readonly point: Point;
  readonly likelyNext?: Point | undefined;
}

export type Search<Result> = Generator<Request, Result, unknown>;

/** A search that runs alone has `likelyNext` evaluated in the spare lane, and may then ask for it at no cost. */
export function* valueAt(point: Point, likelyNext?: Point): Search<number> {
  return (yield { need: "value", point, likelyNext }) as number;
}

export function* gradientAt(point: Point): Search<Float64Array> {
  return (yield { need: "gradient", point }) as Float64Array;
}

export function* curvatureAt(point: Point): Search<Curvature> {
  return (yield { need: "curvature", point }) as Curvature;
}

/** Values come first, since they are cheapest. Two searches then soon ask for their gradients together. */
const PRECEDENCE = ["value", "curvature", "gradient"] as const;

/** For each lane, a function that gives its answer. */
function answersTo(objective: Objective, need: Request["need"], points: Pair<Point>): readonly (() => unknown)[] {
  if (need === "curvature") return objective.curvatures(points);
  const answers = need === "value" ? objective.values(points) : objective.gradients(points);
  return answers.map((answer) => () => answer);
}

/** For one request or two. */
function pairFor([first, second]: readonly Request[], last: Pair<Point> | undefined): Pair<Point> {
  const { point, likelyNext = point } = first!;
  if (second) return [point, second.point];
  return last?.includes(point) ? last : [point, likelyNext];
}

/** Runs the searches two at a time, and gives their results in their order. */
export function runInPairs<Result>(objective: Objective, searches: readonly Search<Result>[]): Result[] {
  const results: Result[] = [];
  let started = 0;

  /** Passes an answer to a search. When that ends, the next one takes its lane. */
  function resume(index: number, answer?: unknown): { index: number; request: Request } | undefined {
    const next = searches[index]?.next(answer);
    if (!next) return undefined;
    if (!next.done) return { index, request: next.value };
    results[index] = next.value;
    return resume(started++);
  }

  let lanes = [resume(started++), resume(started++)];
  let points: Pair<Point> | undefined;
  while (true) {
    const requests = lanes.filter((lane) => lane !== undefined).map(({ request }) => request);
    const need = PRECEDENCE.find((kind) => requests.some((request) => request.need === kind));
    if (!need) return results;

    const pair = pairFor(requests, points);
    const answers = answersTo(objective, need, pair);
    const answerTo = ({ point }: Request) => answers[pair.indexOf(point)]!();
    lanes = lanes.map((lane) => (lane?.request.need === need ? resume(lane.index, answerTo(lane.request)) : lane));
    points = pair;
  }
}
