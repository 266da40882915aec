// Files as the formats give them to the layouts.
import { readFileSync } from "node:fs";
import { openSource } from "../../shared/loaders/formats/containers.ts";
import type { Grid } from "../../shared/loaders/formats/grid.ts";
import { sourceOf } from "./loaders.ts";

/** From test/fixtures. */
export const fixture = (path: string) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url));

export const gridsIn = async (content: string | Uint8Array) => (await openSource(sourceOf(content))).flat();
export const gridIn = async (content: string | Uint8Array) => (await gridsIn(content))[0];
export const rowsOf = (grid: Grid) => Array.from({ length: grid.rowCount }, (_, row) => grid.row(row));
export const rowsIn = async (content: string | Uint8Array) => rowsOf(await gridIn(content));

/** The rows as lines of cells, with nothing for a missing one. */
export const linesOf = (grid: Grid) => rowsOf(grid).map((row) => row.join(","));
