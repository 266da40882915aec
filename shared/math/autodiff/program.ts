// Turns nodes into routines over one block of memory: fixed cells first, then a tape with one record per day.
import { exponential, FIRST_FREE_LOCAL, logarithm, POWERS_OF_TWO } from "./elementary.ts";
import { isNode, type Node, type Operation, reachable, type Scalar } from "./scalar.ts";
import {
  branchless,
  type Code,
  callMath,
  doWhile,
  type FunctionBody,
  f64,
  i32,
  instantiate,
  local,
  PAGE_BYTES,
} from "./wasm.ts";

/** The place of one number: counted from the start of memory or, on the tape, from the current record. */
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

const INSTRUCTIONS: Record<Operation, (...operands: Code[]) => Code> = {
  add: f64.add,
  sub: f64.sub,
  mul: f64.mul,
  neg: f64.neg,
  sqrt: f64.sqrt,
  reciprocal: (x) => f64.div(f64.const(1), x),
  exp: exponential,
  log: logarithm,
  sin: (x) => callMath("sin", x),
  cos: (x) => callMath("cos", x),
  ...branchless,
};

const CELL_BYTES = 8;

// A routine's two arguments, as locals: the address of the current record, and the repeats that are left.
const RECORD = 0;
const REPEATS = 1;

const baseOf = (cell: Cell) => (cell.onTape ? local.get(RECORD) : i32.const(0));
const offsetOf = (cell: Cell) => CELL_BYTES * cell.index;

/** Repeats the code, moving `stride` cells along the tape each time. */
function alongTape(code: Code, stride: number): Code {
  const advance = local.set(RECORD, i32.add(local.get(RECORD), i32.const(CELL_BYTES * stride)));
  const countDown = local.tee(REPEATS, i32.add(local.get(REPEATS), i32.const(-1)));
  return doWhile([code, advance], countDown);
}

/** Straight-line code that computes each node into a local of its own, operands first. */
function emit({ reads, writes, overwrites = [], stride }: Routine): FunctionBody {
  const locals = new Map<Node, number>();
  const fetch = (value: Scalar): Code => {
    if (!isNode(value)) return f64.const(value);
    const cell = reads.get(value);
    return cell ? f64.load(baseOf(cell), offsetOf(cell)) : local.get(locals.get(value)!);
  };
  const store = ([cell, value]: Write) => f64.store(baseOf(cell), offsetOf(cell), fetch(value));

  const writesOf = new Map<Scalar, Write[]>();
  for (const write of writes) {
    const [, value] = write;
    writesOf.set(value, [...(writesOf.get(value) ?? []), write]);
  }

  // Constants and values that stand in memory are stored at once.
  const code: Code[] = writes.filter(([, value]) => !isNode(value) || reads.has(value)).map(store);

  const roots = [...writes, ...overwrites].map(([, value]) => value);
  for (const node of reachable(roots, (node) => reads.has(node))) {
    if (reads.has(node)) continue;
    if (node.operation === "input") throw new Error("A routine uses an input that it cannot read.");
    const index = FIRST_FREE_LOCAL + locals.size;
    locals.set(node, index);
    code.push(local.set(index, INSTRUCTIONS[node.operation](...node.operands.map(fetch))));
    code.push(writesOf.get(node)?.map(store) ?? []);
  }

  // All values go on the stack before the first store, so that overwrites can exchange cells.
  code.push(overwrites.map(([cell, value]) => [baseOf(cell), fetch(value)]));
  code.push(overwrites.toReversed().map(([cell]) => f64.store([], offsetOf(cell), [])));

  const floats = FIRST_FREE_LOCAL + locals.size;
  return { floats, code: stride === undefined ? code : alongTape(code, stride) };
}

export interface Program<Name extends string> {
  /** `record` is the index of the first record's first cell. A routine with a stride runs `repeats` ≥ 1 times. */
  readonly run: Record<Name, (record?: number, repeats?: number) => void>;
  /** A view of at least `size` cells. It is void once a larger one has been asked for. */
  memory(size: number): Float64Array;
}

export function compile<Name extends string>(routines: Record<Name, Routine>): Program<Name> {
  const { functions, memory } = instantiate(Object.values<Routine>(routines).map(emit));
  let view = new Float64Array(memory.buffer);
  view.set(POWERS_OF_TWO);
  const callers = Object.keys(routines).map((name, i) => {
    const compiled = functions[i]!;
    return [name, (record = 0, repeats = 1) => compiled(CELL_BYTES * record, repeats)];
  });
  return {
    run: Object.fromEntries(callers),
    memory(size) {
      if (size <= view.length) return view;
      memory.grow(Math.ceil((CELL_BYTES * (size - view.length)) / PAGE_BYTES));
      view = new Float64Array(memory.buffer);
      return view;
    },
  };
}
