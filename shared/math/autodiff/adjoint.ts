// Reverse-mode differentiation. A node's adjoint is the derivative of the result by that node.
// Adjoints are nodes of the same graph, and are compiled like any others.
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

/** The chain rule: what a node passes on to each operand, its own adjoint times ∂node/∂operand. */
function operandAdjoints(node: Node, adjoint: Scalar): Scalar[] {
  const [a, b] = node.operands as [Scalar, Scalar];
  // Of two alternatives, only the one that was chosen has an effect.
  const toChosen = (test: Scalar) => [ifPositive(test, adjoint, 0), ifPositive(test, 0, adjoint)];
  switch (node.operation) {
    case "input":
      return [];
    case "add":
      return [adjoint, adjoint];
    case "sub":
      return [adjoint, sub(0, adjoint)];
    case "mul":
      return [mul(adjoint, b), mul(adjoint, a)];
    case "neg":
      return [sub(0, adjoint)];
    case "reciprocal":
      return [sub(0, mul(adjoint, square(node)))];
    case "sqrt":
      return [div(mul(adjoint, 0.5), node)];
    case "exp":
      return [mul(adjoint, node)];
    case "log":
      return [div(adjoint, a)];
    case "sin":
      return [mul(adjoint, cos(a))];
    case "cos":
      return [sub(0, mul(adjoint, sin(a)))];
    case "min":
      return toChosen(sub(b, a));
    case "max":
      return toChosen(sub(a, b));
    case "ifPositive":
      return [0, ...toChosen(a)];
  }
}

/** The derivative of Σ weightᵢ·outputᵢ with respect to each input, and to each node where `isLeaf` stops the sweep. */
export function adjoints(
  outputs: readonly Scalar[],
  weights: readonly Scalar[],
  isLeaf: (node: Node) => boolean = () => false,
): Map<Node, Scalar> {
  const found = new Map<Node, Scalar>();
  const accumulate = (target: Scalar, share: Scalar) => {
    if (isNode(target) && target.active && share !== 0) found.set(target, add(found.get(target) ?? 0, share));
  };
  for (const [i, output] of outputs.entries()) accumulate(output, weights[i]!);

  // Later nodes come first, so an adjoint is complete before it is passed on.
  for (const node of reachable(outputs, isLeaf).reverse()) {
    const adjoint = found.get(node);
    if (adjoint === undefined || node.operation === "input" || isLeaf(node)) continue;
    for (const [i, share] of operandAdjoints(node, adjoint).entries()) accumulate(node.operands[i]!, share);
    found.delete(node);
  }
  return found;
}
