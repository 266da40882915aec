// Settings of V8's optimiser and collector. No result depends on them.
import { setFlagsFromString } from "node:v8";

/** Other versions of Node have another optimiser, and are left alone. */
function setOnNode20(flags: string): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString(flags);
}

/**
 * For a command of seconds that runs much code a little. The optimiser would take a third of its processor time, and
 * finish too late for it.
 */
export function optimiseLightly(): void {
  setOnNode20("--max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling");
  // An inlined `map` makes another kind of array, and all code that then meets it is compiled again.
  setOnNode20("--no-turbo-inline-array-builtins");
  // A young generation that stays small stays in the processor's cache, and is collected sooner than helpers wake.
  setOnNode20("--semi-space-growth-factor=1 --no-parallel-scavenge");
}

/** V8 has six kinds of array, and gives up on code that meets over four. The packing of rows meets them all. */
export function optimiseForAllArrayKinds(): void {
  setOnNode20("--max-valid-polymorphic-map-count=8");
}

/** For a command whose own threads keep two cores busy, and would have to share them with the optimiser's. */
export function optimiseLate(): void {
  setOnNode20("--interrupt-budget=400000");
}
