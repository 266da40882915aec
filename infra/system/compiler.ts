import { setFlagsFromString } from "node:v8";

/**
 * For a command of seconds that runs much code a little. V8's optimiser would take a third of its processor time, and
 * finish too late for it. No result changes. Other versions of Node have another optimiser, and are left alone.
 */
export function optimiseLightly(): void {
  if (!process.versions.node.startsWith("20.")) return;
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=200 --no-turbo-loop-peeling");
  // An inlined `map` makes another kind of array, and all code that then meets it is compiled again.
  setFlagsFromString("--no-turbo-inline-array-builtins");
}
