// A filter as a pure function of one day, and the record of its arithmetic that the kernels are compiled from.

import type { Vector } from "./matrix.ts";
import { Graph, type Node, type Scalar } from "./scalar.ts";
import { leaves, shaper, type Traced } from "./tree.ts";

/** One day's data. */
export interface Measurement {
  /** 0 where nothing was seen. */
  readonly values: readonly number[];
  /** 1 or 0 for each value. */
  readonly seen: readonly number[];
  /** Whatever else the step reads that day, such as regressors or random draws. */
  readonly extra: readonly number[];
}

/** `State`, `Report` and `Prediction` are trees of scalars. A state is stored as its `leaves`, by its sorted keys. */
export interface Recursion<State = unknown, Report = unknown, Prediction = unknown> {
  /** The state before the first day, which may look at that day. */
  start(day: Traced<Measurement>): State;
  step(state: State, day: Traced<Measurement>): { next: State; logLikelihood: Scalar; report: Report };
  /** What the state says of the coming day. */
  predict(state: State): Prediction;
}

export interface Sizes {
  readonly parameters: number;
  readonly values: number;
  readonly extra: number;
}

export interface Trace {
  readonly graph: Graph;

  // The inputs.
  readonly parameters: readonly Node[];
  readonly seen: readonly Node[];
  readonly values: readonly Node[];
  readonly extra: readonly Node[];
  readonly state: readonly Node[];

  // The outputs. `start` and `next` line up with `state`.
  readonly start: Vector;
  readonly next: Vector;
  readonly logLikelihood: Scalar;
  readonly report: unknown;
  /** Traced only on demand, since the likelihood has no use for it. */
  predict(): unknown;

  /** A tree in the state's shape. */
  readonly stateTemplate: unknown;
}

/** Runs a recursion once on symbols. */
export function trace(sizes: Sizes, build: (parameters: readonly Node[]) => Recursion): Trace {
  const graph = new Graph();
  const parameters = graph.inputs(sizes.parameters, { daily: false, active: true });
  // The same tenors are quoted for long runs of days, so what depends only on the mask is computed once a run.
  const seen = graph.inputs(sizes.values, { daily: false, active: false });
  const values = graph.inputs(sizes.values, { daily: true, active: false });
  const extra = graph.inputs(sizes.extra, { daily: true, active: false });
  const day = { values, seen, extra };

  const recursion = build(parameters);
  const stateTemplate = recursion.start(day);
  const start = leaves(stateTemplate);

  const state = graph.inputs(start.length, { daily: true, active: true });
  const shapedState = shaper(stateTemplate)(state);
  const { next, logLikelihood, report } = recursion.step(shapedState, day);
  const predict = () => recursion.predict(shapedState);
  return { graph, parameters, ...day, state, start, next: leaves(next), logLikelihood, report, predict, stateTemplate };
}
