// Compiles routines that work on one block of memory.
import type { Cells, Routine } from "./cells.ts";
import { POWERS_OF_TWO } from "./elementary.ts";
import { type Lanes, RoutineWriter } from "./routine-code.ts";
import { instantiate, type Memory, PAGE_BYTES } from "./wasm.ts";

export interface Program<Name extends string> {
  /** `record` is the index of the first record's first cell. A routine with a stride runs `repeats` ≥ 1 times. */
  readonly run: Record<Name, (record?: number, repeats?: number) => void>;
  /**
   * Makes the memory ready for this program, and gives a view of at least so many cells, with each cell's lanes side by
   * side. The view is void once the memory has been prepared again.
   */
  prepareMemory(cells: number): Float64Array;
}

/** It adds to the fixed cells, so a tape's place is known only afterwards. */
export function compile<Name extends string>(
  routines: Record<Name, Routine>,
  { fixed, lanes, memory }: { fixed: Cells; lanes: Lanes; memory: Memory },
): Program<Name> {
  const writer = new RoutineWriter(fixed, lanes);
  const bodies = Object.values<Routine>(routines).map((routine) => writer.write(routine));
  const functions = instantiate(bodies, memory);
  const { cellBytes, constants } = writer;
  const callers = Object.keys(routines).map((name, i) => {
    const compiled = functions[i]!;
    return [name, (record = 0, repeats = 1) => compiled(cellBytes * record, repeats)];
  });

  return {
    run: Object.fromEntries(callers),
    prepareMemory(cells) {
      const lackingBytes = cellBytes * cells - memory.buffer.byteLength;
      if (lackingBytes > 0) memory.grow(Math.ceil(lackingBytes / PAGE_BYTES));
      const view = new Float64Array(memory.buffer);
      view.set(POWERS_OF_TWO);
      for (const [value, { index }] of constants) view.fill(value, lanes * index, lanes * (index + 1));
      return view;
    },
  };
}
