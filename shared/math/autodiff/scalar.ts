// Arithmetic that records itself. On plain numbers it just computes, so one function serves the tracer and cold paths.
// Derivatives are summed in the order in which nodes were recorded, so reordering a model's statements can change
// the last bits of its gradient, and with them its fits.
import { STIRLING_SERIES, STIRLING_SHIFT } from "../gamma.ts";

export type Operation =
  "add" | "sub" | "mul" | "neg" | "reciprocal" | "sqrt" | "exp" | "log" | "sin" | "cos" | "min" | "max" | "ifPositive";

export interface Node {
  readonly graph: Graph;
  /** Greater than the ids of its operands. */
  readonly id: number;
  readonly operation: Operation | "input";
  readonly operands: readonly Scalar[];
  /** False for what depends only on the parameters and on which tenors are quoted. */
  readonly daily: boolean;
  /** Whether a derivative flows through it. */
  readonly active: boolean;
}

export type Scalar = number | Node;

export const isNode = (value: Scalar): value is Node => typeof value !== "number";

/** One trace. The same operation on the same operands is recorded once. */
export class Graph {
  #size = 0;
  readonly #known = new Map<string, Node>();

  inputs(count: number, { daily, active }: Pick<Node, "daily" | "active">): Node[] {
    return Array.from({ length: count }, () => ({
      graph: this,
      id: this.#size++,
      operation: "input",
      operands: [],
      daily,
      active,
    }));
  }

  record(operation: Operation, operands: readonly Scalar[]): Node {
    let key: string = operation;
    let daily = false;
    let active = false;
    for (const operand of operands) {
      key += isNode(operand) ? `#${operand.id}` : ` ${operand}`;
      daily ||= isNode(operand) && operand.daily;
      active ||= isNode(operand) && operand.active;
    }
    const node = this.#known.get(key) ?? { graph: this, id: this.#size++, operation, operands, daily, active };
    this.#known.set(key, node);
    return node;
  }
}

/** The nodes that `roots` are computed from, operands first. The walk includes a leaf but does not look behind it. */
export function reachable(roots: readonly Scalar[], isLeaf: (node: Node) => boolean = () => false): Node[] {
  // A loop over a set also visits what is added on the way.
  const found = new Set(roots.filter(isNode));
  for (const node of found) {
    if (isLeaf(node)) continue;
    for (const operand of node.operands) {
      if (isNode(operand)) found.add(operand);
    }
  }
  return [...found].sort((a, b) => a.id - b.id);
}

/** At least one operand must be a node. */
const record = (operation: Operation, ...operands: Scalar[]) =>
  operands.find(isNode)!.graph.record(operation, operands);

/** Puts the operands in one order, so that a + b and b + a are the same node. */
function commuting(operation: Operation, a: Scalar, b: Scalar): Node {
  const isInOrder = isNode(a) && (!isNode(b) || a.id < b.id);
  return isInOrder ? record(operation, a, b) : record(operation, b, a);
}

const unary = (operation: Operation, compute: (x: number) => number) => (x: Scalar) =>
  isNode(x) ? record(operation, x) : compute(x);

const neg = unary("neg", (x) => -x);
export const reciprocal = unary("reciprocal", (x) => 1 / x);
export const sqrt = unary("sqrt", Math.sqrt);
export const exp = unary("exp", Math.exp);
export const log = unary("log", Math.log);
export const sin = unary("sin", Math.sin);
export const cos = unary("cos", Math.cos);

/** y, if x is the node −y. A sign is moved outward until a sum absorbs it. */
const negated = (x: Scalar) => (isNode(x) && x.operation === "neg" ? x.operands[0] : undefined);

function plus(a: Scalar, b: Scalar): Scalar {
  if (!isNode(a) && !isNode(b)) return a + b;
  if (a === 0 || b === 0) return a === 0 ? b : a;
  const minusB = negated(b);
  if (minusB) return sub(a, minusB);
  const minusA = negated(a);
  if (minusA) return sub(b, minusA);
  return commuting("add", a, b);
}

function times(a: Scalar, b: Scalar): Scalar {
  if (!isNode(a) && !isNode(b)) return a * b;
  if (a === 0 || b === 0) return 0;
  if (a === 1 || b === 1) return a === 1 ? b : a;
  const minusA = negated(a);
  if (minusA) return sub(0, times(minusA, b));
  const minusB = negated(b);
  if (minusB) return sub(0, times(a, minusB));
  return commuting("mul", a, b);
}

export function sub(a: Scalar, b: Scalar): Scalar {
  if (!isNode(a) && !isNode(b)) return a - b;
  if (b === 0) return a;
  const minusB = negated(b);
  if (minusB) return plus(a, minusB);
  return a === 0 ? neg(b) : record("sub", a, b);
}

/** In pairs, so that the processor can overlap the additions. */
export function sum(terms: readonly Scalar[]): Scalar {
  if (terms.length <= 1) return terms[0] ?? 0;
  const half = terms.length >> 1;
  return plus(sum(terms.slice(0, half)), sum(terms.slice(half)));
}

export const add = (...terms: Scalar[]): Scalar => terms.reduce(plus);
export const mul = (...factors: Scalar[]): Scalar => factors.reduce(times);
export const div = (a: Scalar, b: Scalar): Scalar => times(a, reciprocal(b));
export const square = (x: Scalar): Scalar => times(x, x);

/** A NaN in `x` passes through `min`, `max` and `clamp`. */
export const min = (x: Scalar, most: Scalar): Scalar =>
  isNode(x) || isNode(most) ? record("min", x, most) : Math.min(x, most);
export const max = (x: Scalar, least: Scalar): Scalar =>
  isNode(x) || isNode(least) ? record("max", x, least) : Math.max(x, least);
export const clamp = (x: Scalar, least: number, most: number): Scalar => min(max(x, least), most);

/** `test > 0 ? then : otherwise`. Both sides are computed. */
export function ifPositive(test: Scalar, then: Scalar, otherwise: Scalar): Scalar {
  if (!isNode(test)) return test > 0 ? then : otherwise;
  return then === otherwise ? then : record("ifPositive", test, then, otherwise);
}

/** `logGamma` of gamma.ts, operation for operation, so that it can be differentiated. */
export function tracedLogGamma(x: Scalar): Scalar {
  const z = add(x, STIRLING_SHIFT);
  const series = STIRLING_SERIES.reduceRight<Scalar>((rest, coefficient) => add(coefficient, div(rest, square(z))), 0);
  const risingFactorial = mul(...Array.from({ length: STIRLING_SHIFT }, (_, i) => add(x, i)));
  const stirling = add(mul(sub(z, 0.5), log(z)), Math.log(2 * Math.PI) / 2, div(series, z));
  return sub(stirling, add(z, log(risingFactorial)));
}
