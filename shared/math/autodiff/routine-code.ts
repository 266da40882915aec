// Turns a routine's nodes into straight-line code.
import { getOrCreate } from "../../util/collections.ts";
import type { Cell, Cells, Routine } from "./cells.ts";
import { type Constant, exponential, FIRST_FREE_LOCAL, logarithm } from "./elementary.ts";
import { isNode, type Node, type Scalar } from "./scalar.ts";
import { evaluationOrder, loadsBefore } from "./schedule.ts";
import { type Code, callMath, doWhile, type FunctionBody, f64x2, i32, local, v128 } from "./wasm.ts";

/** How many numbers a cell holds. With two, a routine does two independent computations at once. */
export type Lanes = 1 | 2;

// A routine's two arguments, as locals: the address of the current record, and the repeats that are left.
const RECORD = 0;
const REPEATS = 1;

const RECORD_ADDRESS = local.get(RECORD);
const FIXED_ADDRESS = i32.const(0);

function instructionFor({ operation }: Node, operands: readonly Code[], constant: Constant): Code {
  const a = operands[0]!;
  const b = operands[1]!;
  switch (operation) {
    case "input":
      throw new Error("A routine uses an input that it cannot read.");
    case "add":
    case "sub":
    case "mul":
    case "min":
    case "max":
      return f64x2[operation](a, b);
    case "neg":
    case "sqrt":
      return f64x2[operation](a);
    case "reciprocal":
      return f64x2.div(constant(1), a);
    case "exp":
      return exponential(a, constant);
    case "log":
      return logarithm(a, constant);
    case "sin":
    case "cos":
      return callMath(operation, a);
    case "ifPositive":
      return v128.select(b, operands[2]!, f64x2.greaterThan(a, constant(0)));
  }
}

/** Writes the routines of one program. It takes more fixed cells, for constants and for values that must wait. */
export class RoutineWriter {
  readonly cellBytes: number;
  /** These cells must be filled before a routine runs. */
  readonly constants = new Map<number, Cell>();
  readonly #fixed: Cells;
  readonly #lanes: Lanes;
  /** No value outlives its routine here, so the routines share them. */
  readonly #scratch: Cell[] = [];

  constructor(fixed: Cells, lanes: Lanes) {
    this.cellBytes = lanes * Float64Array.BYTES_PER_ELEMENT;
    this.#fixed = fixed;
    this.#lanes = lanes;
  }

  write({ reads, writes, overwrites = [], stride }: Routine): FunctionBody {
    const roots = [...writes, ...overwrites].map(([, value]) => value);
    const order = evaluationOrder(roots, (node) => reads.has(node));
    const loads = loadsBefore(order);
    const mustWait = new Set([...loads.flat(), ...overwrites.map(([, value]) => value)]);

    const locals = new Map<Scalar, number>();
    const localOf = (value: Scalar) => getOrCreate(locals, value, () => FIRST_FREE_LOCAL + locals.size);
    const held = (value: Scalar) => local.get(localOf(value));
    const homes = new Map<Node, Cell>();
    const fromMemory = (value: Scalar) =>
      isNode(value) ? this.#load(homes.get(value) ?? reads.get(value)!) : this.#constant(value);

    const code: Code[] = [];
    const destinations = new Map<Scalar, Cell[]>();
    for (const [cell, value] of writes) {
      if (isNode(value) && !reads.has(value)) getOrCreate(destinations, value, () => []).push(cell);
      else code.push(this.#store(cell, fromMemory(value)));
    }

    let waiting = 0;
    order.forEach((node, at) => {
      for (const value of loads[at]!) code.push(local.set(localOf(value), fromMemory(value)));
      code.push(local.set(localOf(node), instructionFor(node, node.operands.map(held), this.#constant)));

      const cells = destinations.get(node) ?? (mustWait.has(node) ? [this.#scratchCell(waiting++)] : []);
      for (const cell of cells) {
        code.push(this.#store(cell, held(node)));
        homes.set(node, cell);
      }
    });

    // What is only copied is loaded before the first store, so that overwrites can exchange cells.
    const isCopied = (value: Scalar) => isNode(value) && reads.has(value);
    for (const [, value] of overwrites) {
      if (isCopied(value)) code.push(local.set(localOf(value), fromMemory(value)));
    }
    for (const [cell, value] of overwrites)
      code.push(this.#store(cell, isCopied(value) ? held(value) : fromMemory(value)));

    const vectors = FIRST_FREE_LOCAL + locals.size;
    return { vectors, code: stride === undefined ? code : this.#alongTape(code, stride) };
  }

  /** Repeats the code, moving `stride` cells along the tape each time. */
  #alongTape(code: Code, stride: number): Code {
    const advance = local.set(RECORD, i32.add(RECORD_ADDRESS, i32.const(this.cellBytes * stride)));
    const countDown = local.tee(REPEATS, i32.add(local.get(REPEATS), i32.const(-1)));
    return doWhile([code, advance], countDown);
  }

  #scratchCell(index: number): Cell {
    if (index === this.#scratch.length) this.#scratch.push(...this.#fixed.take(1));
    return this.#scratch[index]!;
  }

  readonly #constant: Constant = (value) =>
    this.#load(getOrCreate(this.constants, value, () => this.#fixed.take(1)[0]!));

  #load({ index, onTape }: Cell): Code {
    const load = this.#lanes === 1 ? v128.loadOne : v128.load;
    return load(onTape ? RECORD_ADDRESS : FIXED_ADDRESS, this.cellBytes * index);
  }

  #store({ index, onTape }: Cell, value: Code): Code {
    const store = this.#lanes === 1 ? v128.storeOne : v128.store;
    return store(onTape ? RECORD_ADDRESS : FIXED_ADDRESS, this.cellBytes * index, value);
  }
}
