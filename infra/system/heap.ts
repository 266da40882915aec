import { setFlagsFromString } from "node:v8";

/** Where memory is plentiful, V8 lets garbage reach three times the live heap before it collects. */
export function keepHeapSmall(garbagePercent = 60): void {
  setFlagsFromString(`--heap-growing-percent=${garbagePercent}`);
}
