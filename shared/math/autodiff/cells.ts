// Where a routine's values stand in memory: fixed cells first, then a tape with one record per day.
import { POWERS_OF_TWO } from "./elementary.ts";
import { type Node, reachable, type Scalar } from "./scalar.ts";

/** The place of one value: counted from the start of memory or, on the tape, from the current record. */
export interface Cell {
  readonly index: number;
  readonly onTape?: boolean;
}

/** Where each of some nodes is held. */
export type Placement = ReadonlyMap<Node, Cell>;

export type Write = readonly [Cell, Scalar];

export interface Routine {
  /** Where a node's value already stands. All other nodes are computed. */
  readonly reads: Placement;
  /** Each is stored as soon as it is known. */
  readonly writes: readonly Write[];
  /** Stored last, since they overwrite what the routine reads. */
  readonly overwrites?: readonly Write[];
  /** With a stride, the routine repeats, moving that many cells along the tape each time. */
  readonly stride?: number;
}

/** Hands out consecutive cells. */
export class Cells {
  size: number;
  readonly #onTape: boolean;

  constructor(where: "fixed" | "tape") {
    this.#onTape = where === "tape";
    // Memory begins with the table that `exponential` reads.
    this.size = this.#onTape ? 0 : POWERS_OF_TWO.length;
  }

  take(count: number): Cell[] {
    return Array.from({ length: count }, () => ({ index: this.size++, onTape: this.#onTape }));
  }

  /** A cell for each node. */
  place(nodes: readonly Node[]): Map<Node, Cell> {
    const cells = this.take(nodes.length);
    return new Map(nodes.map((node, i) => [node, cells[i]!]));
  }
}

export const joined = (...maps: Placement[]) => new Map(maps.flatMap((map) => [...map]));

/** Writes each value to its cell. */
export const writing = (cells: Iterable<Cell>, values: readonly Scalar[]): Write[] =>
  [...cells].map((cell, i) => [cell, values[i]!]);

/** Writes each node to its own cell. */
export const saving = (placed: Placement): Write[] => [...placed].map(([node, cell]) => [cell, node]);

/** The values that daily work takes from the parameters and the mask alone, and so need not compute each day. */
export function invariantsOf(roots: readonly Scalar[]): Node[] {
  const reached = reachable(roots, (node) => !node.daily);
  return reached.filter((node) => !node.daily && node.operation !== "input");
}
