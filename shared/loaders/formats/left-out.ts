/** A part of a file that was not used. */
export interface LeftOut {
  readonly kind: "file" | "sheet" | "field" | "series" | "column" | "rows" | "cells";
  /** Its name, heading or place, as the file has it. */
  readonly name: string;
  /** Completes "Left out, since …", as in "the heading names no single tenor". */
  readonly reason: string;
  /** How many numbers it holds. Absent for a file or a sheet that was not opened. */
  readonly numbers?: number;
}
