import { basename } from "node:path";
import { tenorLabel } from "../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../shared/rates/curves/units.ts";
import { SOURCES, type Source } from "../../../shared/rates/reading/day-curve.ts";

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

const SOURCE_MARKS: Readonly<Record<Source, string>> = {
  quoted: " ",
  filled: "^",
  interpolated: "~",
  extrapolated: "*",
};

/** A rate in a table, with the mark of its source after it. */
export const markedRate = (text: string, source: Source): string => text + SOURCE_MARKS[source];

/** Explains the marks that these sources have. Empty if all were quoted. */
export function sourceLegend(sources: readonly Source[]): string {
  const marked = SOURCES.filter((source) => source !== "quoted" && sources.includes(source));
  return marked.map((source) => `${SOURCE_MARKS[source]} ${source}`).join(", ");
}
