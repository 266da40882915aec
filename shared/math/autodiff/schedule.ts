// The order in which a routine computes its nodes, and which values wait in memory. No result depends on either.
// A day's step has hundreds of values alive at once, and the processor has 16 registers. Left to itself, the engine's
// compiler spends more instructions on moving values to and from its stack than on arithmetic.

import { isNode, type Node, type Scalar } from "./scalar.ts";

/** The others are left to exp and log. */
const REGISTERS = 13;

/** Depth first, so that most values are used as soon as they are known. What `isGiven` is not computed. */
export function evaluationOrder(roots: readonly Scalar[], isGiven: (node: Node) => boolean): Node[] {
  const order = new Set<Node>();
  const isPending = (value: Scalar): value is Node => isNode(value) && !order.has(value) && !isGiven(value);
  const path = roots.filter(isPending).reverse();
  while (path.length > 0) {
    const node = path[path.length - 1]!;
    const operand = node.operands.find(isPending);
    if (operand) path.push(operand);
    else order.add(path.pop()!);
  }
  return [...order];
}

/** For each value, the places in the order at which it is an operand, last first. */
function usesIn(order: readonly Node[]): Map<Scalar, number[]> {
  const uses = new Map<Scalar, number[]>();
  for (let at = order.length - 1; at >= 0; at--) {
    for (const operand of order[at]!.operands) {
      const places = uses.get(operand);
      if (places) places.push(at);
      else uses.set(operand, [at]);
    }
  }
  return uses;
}

/**
 * For each node in this order, the operands that are in no register. When the registers run out, the value that is
 * needed last gives way (Belady 1966).
 */
export function loadsBefore(order: readonly Node[]): Scalar[][] {
  const uses = usesIn(order);
  // What each register holds, and the place where that is needed next.
  const held: Scalar[] = [];
  const neededAt: number[] = [];

  function hold(value: Scalar): void {
    const places = uses.get(value) ?? [];
    const next = places.length > 0 ? places[places.length - 1]! : order.length;
    let register = held.indexOf(value);
    if (register < 0) register = held.length < REGISTERS ? held.length : neededAt.indexOf(Math.max(...neededAt));
    held[register] = value;
    neededAt[register] = next;
  }

  return order.map((node) => {
    const loads = node.operands.filter((operand) => !held.includes(operand));
    for (const operand of node.operands) {
      uses.get(operand)!.pop();
      hold(operand);
    }
    hold(node);
    return loads;
  });
}
