// Reverse-mode differentiation. The derivatives are nodes of the same graph, and are compiled like any others.
import {
  add,
  cos,
  div,
  ifPositive,
  isNode,
  mul,
  type Node,
  reachable,
  type Scalar,
  sin,
  square,
  sub,
} from "./scalar.ts";

/** What each operand receives when the node's own adjoint is `bar`. */
function shares(node: Node, bar: Scalar): Scalar[] {
  const [a, b] = node.operands as [Scalar, Scalar];
  const either = (test: Scalar) => [ifPositive(test, bar, 0), ifPositive(test, 0, bar)];
  switch (node.operation) {
    case "input":
      return [];
    case "add":
      return [bar, bar];
    case "sub":
      return [bar, sub(0, bar)];
    case "mul":
      return [mul(bar, b), mul(bar, a)];
    case "neg":
      return [sub(0, bar)];
    case "reciprocal":
      return [sub(0, mul(bar, square(node)))];
    case "sqrt":
      return [div(mul(bar, 0.5), node)];
    case "exp":
      return [mul(bar, node)];
    case "log":
      return [div(bar, a)];
    case "sin":
      return [mul(bar, cos(a))];
    case "cos":
      return [sub(0, mul(bar, sin(a)))];
    case "min":
      return either(sub(b, a));
    case "max":
      return either(sub(a, b));
    case "ifPositive":
      return [0, ...either(a)];
  }
}

/** The derivative of Σ weightᵢ·outputᵢ with respect to each input, and to each node where `isLeaf` stops the sweep. */
export function adjoints(
  outputs: readonly Scalar[],
  weights: readonly Scalar[],
  isLeaf: (node: Node) => boolean = () => false,
): Map<Node, Scalar> {
  const bars = new Map<Node, Scalar>();
  const credit = (target: Scalar, share: Scalar) => {
    if (isNode(target) && target.active && share !== 0) bars.set(target, add(bars.get(target) ?? 0, share));
  };
  for (const [i, output] of outputs.entries()) credit(output, weights[i]!);
  for (const node of reachable(outputs, isLeaf).reverse()) {
    const bar = bars.get(node);
    if (bar === undefined || node.operation === "input" || isLeaf(node)) continue;
    for (const [i, share] of shares(node, bar).entries()) credit(node.operands[i]!, share);
    bars.delete(node);
  }
  return bars;
}
