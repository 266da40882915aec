// The routines of a whole pass: forward for the log-likelihood, backward for its gradient.
import { adjoints } from "./adjoint.ts";
import { type Cell, Cells, compile, joined, saving, standingValues, type Write, writing } from "./program.ts";
import type { Trace } from "./recursion.ts";
import { add, type Node, reachable, type Scalar } from "./scalar.ts";

/** Worth a cell on the tape. The backward pass recomputes the rest, which is quicker than storing it. */
const isCostly = (node: Node) => ["exp", "log", "sqrt", "reciprocal", "sin"].includes(node.operation);
const isStanding = (node: Node) => !node.daily;

/** Drops the entries of the state that only serve reports. */
function bearingOnLikelihood({ state, start, next, logLikelihood }: Trace) {
  let kept: number[] = [];
  for (let size = -1; size < kept.length; ) {
    size = kept.length;
    const used = new Set(reachable([logLikelihood, ...kept.map((i) => next[i]!)]));
    kept = [...state.keys()].filter((i) => used.has(state[i]!));
  }
  return { state: kept.map((i) => state[i]!), start: kept.map((i) => start[i]!), next: kept.map((i) => next[i]!) };
}

const valuesOf = (writes: readonly Write[]) => writes.map(([, value]) => value);

export function likelihoodProgram(traced: Trace) {
  const { graph, parameters, logLikelihood } = traced;
  const { state, start, next } = bearingOnLikelihood(traced);
  const fixed = new Cells("fixed");
  const tape = new Cells("tape");
  const accumulators = (count: number) => fixed.place(graph.inputs(count, { daily: true, active: false }));
  const adding = (totals: ReadonlyMap<Node, Cell>, terms: readonly Scalar[]): Write[] =>
    [...totals].map(([total, cell], i) => [cell, add(total, terms[i]!)]);

  const parametersAt = fixed.size;
  const given = fixed.place([...parameters, ...traced.seen]);
  const data = tape.place([...traced.values, ...traced.extra]);
  const stateAt = tape.size;
  const today = tape.place(state);
  const termAt = tape.size;
  const term = tape.take(1);

  // One day backward: from tomorrow's adjoint state to today's, while the standing values collect their shares.
  const adjointsAt = fixed.size;
  const stateBars = accumulators(state.length);
  const dayBars = adjoints([logLikelihood, ...next], [1, ...stateBars.keys()], isStanding);
  const credited = [...dayBars.keys()].filter(isStanding);
  const standingBars = accumulators(credited.length);
  const collect = adding(
    standingBars,
    credited.map((node) => dayBars.get(node)!),
  );
  const carry = writing(
    stateBars.values(),
    state.map((node) => dayBars.get(node) ?? 0),
  );

  // Those shares, and at last the first state's, are passed on to the parameters.
  const gradientAt = fixed.size;
  const gradient = accumulators(parameters.length);
  const toGradient = (outputs: readonly Scalar[], bars: ReadonlyMap<Node, Cell>) => {
    const shares = adjoints(outputs, [...bars.keys()]);
    return adding(
      gradient,
      parameters.map((node) => shares.get(node) ?? 0),
    );
  };
  const settle = toGradient(credited, standingBars);
  const startBack = toGradient(start, stateBars);
  const adjointsEnd = fixed.size;

  const forwardRoots = [logLikelihood, ...next];
  const backwardRoots = valuesOf([...collect, ...carry]);
  const computed = new Set(reachable(forwardRoots, isStanding).filter((node) => node.daily && isCostly(node)));
  const isTaped = (node: Node) => computed.has(node);
  const taped = tape.place(reachable(backwardRoots, (node) => isStanding(node) || isTaped(node)).filter(isTaped));
  const standing = fixed.place(standingValues([...forwardRoots, ...backwardRoots, ...valuesOf(settle)]));
  const tomorrow = [...today.values()].map((cell) => ({ ...cell, index: cell.index + tape.size }));

  const program = compile({
    prepare: { reads: given, writes: saving(standing) },
    start: { reads: joined(given, data), writes: writing(today.values(), start) },
    forward: {
      reads: joined(given, standing, data, today),
      writes: [...writing(term, [logLikelihood]), ...writing(tomorrow, next), ...saving(taped)],
      stride: tape.size,
    },
    backward: {
      reads: joined(given, standing, data, today, taped, stateBars, standingBars),
      writes: collect,
      overwrites: carry,
      stride: -tape.size,
    },
    settle: {
      reads: joined(given, standing, standingBars, gradient),
      writes: settle,
      overwrites: [...standingBars.values()].map((cell) => [cell, 0]),
    },
    startBack: { reads: joined(given, data, stateBars, gradient), writes: startBack },
  });
  const seenAt = parametersAt + parameters.length;
  const layout = { parametersAt, seenAt, adjointsAt, gradientAt, adjointsEnd, tapeAt: fixed.size };
  return { ...program, ...layout, record: { size: tape.size, stateAt, stateSize: state.length, termAt } };
}
