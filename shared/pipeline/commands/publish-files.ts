import type { Source } from "../../loaders/formats/source.ts";
import type { ReadOptions } from "../../loaders/options.ts";
import { readCurves } from "../../loaders/read.ts";
import { type Selection, selectCurves } from "../../loaders/selection.ts";
import { pinnedReading } from "../store/ingest-head.ts";
import { type Load, type LoadContext, type LoadSummary, publishLoad } from "./publish-load.ts";

export interface FileLoad extends Pick<Load, "curve" | "settings" | "regressors"> {
  readonly sources: readonly Source[];
  readonly options: ReadOptions;
  readonly selection?: Selection;
}

/** Reads files the way that this curve was first read, and publishes them as one load. */
export async function publishFiles(
  context: LoadContext,
  { sources, options, selection = {}, ...load }: FileLoad,
  read = readCurves,
): Promise<LoadSummary & { notes: string[] }> {
  if (sources.length === 0) {
    // Settings and regressors may come without quotes.
    const summary = await publishLoad(context, { ...load, source: "", curves: [] });
    return { ...summary, notes: [] };
  }

  const pinned = await pinnedReading(context.store, load.curve);
  const { curves, reading, notes } = await read(sources, options, pinned, selection.tenors);
  const source = sources.map(({ name }) => name).join(", ");
  const summary = await publishLoad(context, { ...load, source, curves: selectCurves(curves, selection), reading });
  return { ...summary, notes: [...notes] };
}
