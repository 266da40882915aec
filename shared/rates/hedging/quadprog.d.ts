declare module "quadprog" {
  /** Goldfarb and Idnani (1983). Arrays count from 1, and the first `equalities` columns of A′x ≥ b hold exactly. */
  export function solveQP(
    hessian: number[][],
    linearTerm: number[],
    a: number[][],
    b: number[],
    equalities: number,
  ): { solution?: number[]; Lagrangian: number[]; message: string };
}
