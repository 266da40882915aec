import { type Budget, spendBytes } from "./budget.ts";

/** Below this, the spare room is given back, since many small files would each hold on to theirs. */
const COPIED_BYTES = 2 ** 25;

/**
 * Collects bytes whose number is not known, without the second copy that joining pieces needs. It takes room for the
 * most that can come. The system gives memory only to the pages that are written.
 */
export class ByteWriter {
  readonly #name: string;
  readonly #budget: Budget;
  readonly #room: Uint8Array;
  #length = 0;

  constructor(name: string, budget: Budget, mostBytes: number) {
    this.#name = name;
    this.#budget = budget;
    this.#room = new Uint8Array(Math.max(0, Math.min(mostBytes, budget.bytes)));
  }

  write(piece: Uint8Array): void {
    spendBytes(this.#name, this.#budget, piece.length);
    this.#room.set(piece, this.#length);
    this.#length += piece.length;
  }

  get bytes(): Uint8Array {
    return this.#length < COPIED_BYTES ? this.#room.slice(0, this.#length) : this.#room.subarray(0, this.#length);
  }
}
