// The routines of a whole pass: forward for the log-likelihood, backward for its gradient.
//
//   prepare        Computes the invariants: what depends only on the parameters and on which values are seen.
//   start          Writes the first day's state.
//   forward        For each day, writes its log-likelihood and the next day's state, and adds to the total.
//   backward       For each day, carries the state's adjoints back and adds to the invariants' adjoints.
//   flush          Passes the invariants' adjoints on to the gradient, and clears them.
//   startBackward  Passes the first state's adjoints on to the gradient.
//   endBlock       Adds to the outer product that of the gradient's change since the last block.

import { adjoints } from "./adjoint.ts";
import { Cells, invariantsOf, joined, type Placement, type Routine, saving, type Write, writing } from "./cells.ts";
import { minus, scaled, type Vector } from "./matrix.ts";
import { compile } from "./program.ts";
import type { Trace } from "./recursion.ts";
import { add, type Node, reachable, type Scalar } from "./scalar.ts";
import type { Memory } from "./wasm.ts";

const COSTLY_OPERATIONS = ["exp", "log", "sqrt", "reciprocal", "sin"];

const isCostly = (node: Node) => COSTLY_OPERATIONS.includes(node.operation);
const isInvariant = (node: Node) => !node.daily;
const valuesOf = (writes: readonly Write[]) => writes.map(([, value]) => value);

/** Drops the entries of the state that only serve reports. An entry is needed if a needed one is computed from it. */
function withNeededState(traced: Trace): Trace {
  const { state, start, next, logLikelihood } = traced;
  let isNeeded = state.map(() => false);
  const needed = <Entry>(entries: readonly Entry[]) => entries.filter((_, i) => isNeeded[i]);

  let countBefore: number;
  do {
    countBefore = needed(state).length;
    const used = new Set(reachable([logLikelihood, ...needed(next)]));
    isNeeded = state.map((node) => used.has(node));
  } while (needed(state).length > countBefore);
  return { ...traced, state: needed(state), start: needed(start), next: needed(next) };
}

/** Adds one term to each running total. */
const adding = (totals: Placement, terms: Vector): Write[] =>
  [...totals].map(([total, cell], i) => [cell, add(total, terms[i]!)]);

const adjointsOf = (nodes: readonly Node[], found: ReadonlyMap<Node, Scalar>): Vector =>
  nodes.map((node) => found.get(node) ?? 0);

/** Places the running totals of the backward pass in consecutive cells, and derives what each routine adds to them. */
function differentiate({ graph, parameters, state, start, next, logLikelihood }: Trace, fixed: Cells) {
  const runningTotals = (count: number) => fixed.place(graph.inputs(count, { daily: true, active: false }));

  // One day backward: from the adjoints of tomorrow's state to those of today's, and of the invariants that it used.
  const totalsAt = fixed.size;
  const stateAdjoints = runningTotals(state.length);
  const ofDay = adjoints([logLikelihood, ...next], [1, ...stateAdjoints.keys()], isInvariant);
  const usedInvariants = [...ofDay.keys()].filter(isInvariant);
  const invariantAdjoints = runningTotals(usedInvariants.length);
  const toInvariants = adding(invariantAdjoints, adjointsOf(usedInvariants, ofDay));
  const toState = writing(stateAdjoints.values(), adjointsOf(state, ofDay));

  // The invariants and the first state are functions of the parameters.
  const gradientAt = fixed.size;
  const gradient = runningTotals(parameters.length);
  const toGradient = (outputs: Vector, weights: Placement) =>
    adding(gradient, adjointsOf(parameters, adjoints(outputs, [...weights.keys()])));
  const invariantsToGradient = toGradient(usedInvariants, invariantAdjoints);
  const startToGradient = toGradient(start, stateAdjoints);

  const gradientBefore = runningTotals(parameters.length);
  const score = minus([...gradient.keys()], [...gradientBefore.keys()]);
  const products = score.flatMap((entry, i) => scaled(score.slice(0, i + 1), entry));
  const outerProductAt = fixed.size;
  const outerProduct = runningTotals(products.length);
  const endBlock = {
    reads: joined(gradient, gradientBefore, outerProduct),
    writes: adding(outerProduct, products),
    overwrites: writing(gradientBefore.values(), [...gradient.keys()]),
  };

  return {
    totals: { stateAdjoints, invariantAdjoints, gradient },
    writes: { toInvariants, toState, invariantsToGradient, startToGradient },
    endBlock,
    layout: { totalsAt, gradientAt, parameterCount: parameters.length, outerProductAt, totalsEnd: fixed.size },
  };
}

/**
 * The daily values that the forward pass computes and the backward pass needs again. One that is a single cheap
 * operation from what stands in memory is left out, since computing it again is quicker than storing it.
 */
function worthTaping(forwardRoots: Vector, backwardRoots: Vector): Node[] {
  const computed = reachable(forwardRoots, isInvariant).filter((node) => node.daily && node.operation !== "input");
  const inForward = new Set<Scalar>(computed);
  const wanted = new Set(reachable(backwardRoots, (node) => isInvariant(node) || inForward.has(node)));

  const kept = new Set<Scalar>();
  const isInMemory = (operand: Scalar) => !inForward.has(operand) || kept.has(operand);
  for (const node of computed) {
    if (isCostly(node) || (wanted.has(node) && !node.operands.every(isInMemory))) kept.add(node);
  }
  const needed = reachable(backwardRoots, (node) => isInvariant(node) || kept.has(node));
  return needed.filter((node) => kept.has(node));
}

export function likelihoodProgram(whole: Trace, memory: Memory) {
  const traced = withNeededState(whole);
  const { parameters, state, start, next, logLikelihood } = traced;

  const fixed = new Cells("fixed");
  const parametersAt = fixed.size;
  const seenAt = parametersAt + parameters.length;
  const given = fixed.place([...parameters, ...traced.seen]);
  const { totals, writes, endBlock, layout } = differentiate(traced, fixed);
  const { stateAdjoints, invariantAdjoints, gradient } = totals;
  const totalAt = fixed.size;
  const total = fixed.place(traced.graph.inputs(1, { daily: true, active: false }));
  const forwardRoots = [logLikelihood, ...next];
  const backwardRoots = valuesOf([...writes.toInvariants, ...writes.toState]);
  const allRoots = [...forwardRoots, ...backwardRoots, ...valuesOf(writes.invariantsToGradient)];
  const invariants = fixed.place(invariantsOf(allRoots));

  // A day's record: its data, its state, its term of the log-likelihood, and its taped values.
  const tape = new Cells("tape");
  const data = tape.place([...traced.values, ...traced.extra]);
  const stateAt = tape.size;
  const today = tape.place(state);
  const termAt = tape.size;
  const term = tape.take(1);
  const taped = tape.place(worthTaping(forwardRoots, backwardRoots));
  const tomorrow = [...today.values()].map((cell) => ({ ...cell, index: cell.index + tape.size }));

  const routines = {
    prepare: { reads: given, writes: saving(invariants) },
    start: { reads: joined(given, data), writes: writing(today.values(), start) },
    forward: {
      reads: joined(given, invariants, data, today, total),
      writes: [...writing(term, [logLikelihood]), ...writing(tomorrow, next), ...saving(taped)],
      overwrites: adding(total, [logLikelihood]),
      stride: tape.size,
    },
    backward: {
      reads: joined(given, invariants, data, today, taped, stateAdjoints, invariantAdjoints),
      writes: writes.toInvariants,
      overwrites: writes.toState,
      stride: -tape.size,
    },
    flush: {
      reads: joined(given, invariants, invariantAdjoints, gradient),
      writes: writes.invariantsToGradient,
      overwrites: [...invariantAdjoints.values()].map((cell) => [cell, 0]),
    },
    startBackward: { reads: joined(given, data, stateAdjoints, gradient), writes: writes.startToGradient },
    endBlock,
  } satisfies Record<string, Routine>;
  const program = compile(routines, { fixed, lanes: 2, memory });
  const record = { size: tape.size, stateAt, stateSize: state.length, termAt };
  return { ...program, ...layout, parametersAt, seenAt, totalAt, tapeAt: fixed.size, record };
}
