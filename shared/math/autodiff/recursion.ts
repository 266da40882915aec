import type { Vector } from "./matrix.ts";
import { Graph, type Node, type Scalar } from "./scalar.ts";
import { leaves, shaper } from "./tree.ts";

/** One day's data. A value that was not seen is 0. */
export interface Measurement<Values = Vector> {
  readonly values: Values;
  /** 1 or 0 for each value. */
  readonly seen: Values;
  /** Whatever else the step reads that day, such as regressors or random draws. */
  readonly extra: Values;
}

/** A filter as a pure function of one day. `State`, `Report` and `Outlook` are trees of scalars. */
export interface Recursion<State = unknown, Report = unknown, Outlook = unknown> {
  /** The state before the first day, which may look at that day. */
  start(day: Measurement): State;
  step(state: State, day: Measurement): { next: State; logLikelihood: Scalar; report: Report };
  /** What the state says of the coming day. */
  predict(state: State): Outlook;
}

export interface Sizes {
  readonly parameters: number;
  readonly values: number;
  readonly extra: number;
}

/** Runs a recursion once on symbols. */
export function trace(sizes: Sizes, build: (parameters: readonly Node[]) => Recursion) {
  const graph = new Graph();
  const parameters = graph.inputs(sizes.parameters, { daily: false, active: true });
  const seen = graph.inputs(sizes.values, { daily: false, active: false });
  const values = graph.inputs(sizes.values, { daily: true, active: false });
  const extra = graph.inputs(sizes.extra, { daily: true, active: false });
  const recursion = build(parameters);
  const first = recursion.start({ values, seen, extra });
  const start = leaves(first);
  const state = graph.inputs(start.length, { daily: true, active: true });
  const shapedState = shaper(first)(state);
  const { next, logLikelihood, report } = recursion.step(shapedState, { values, seen, extra });
  const outlook = () => recursion.predict(shapedState);
  return {
    graph,
    parameters,
    seen,
    values,
    extra,
    start,
    state,
    next: leaves(next),
    logLikelihood,
    report,
    outlook,
    first,
  };
}

export type Trace = ReturnType<typeof trace>;
