import { basename } from "node:path";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";

export function curveName({ curve, simulated }: { readonly curve: string; readonly simulated?: boolean }): string {
  return simulated ? `${curve} (simulated)` : curve;
}

/** Column headings, with a star on each tenor that lies beyond the quotes. */
export function tenorHeadings(tenors: readonly Years[], extrapolated: readonly Years[]): string[] {
  return tenors.map((tenor) => (extrapolated.includes(tenor) ? `${tenorLabel(tenor)}*` : tenorLabel(tenor)));
}

/** For a report's title: without their folders. */
export function fileNames(paths: readonly string[]): string {
  return paths.map((path) => basename(path)).join(", ");
}
