import type { ReadOptions } from "../../loaders/options.ts";
import { readCurves } from "../../loaders/read.ts";
import type { Selection } from "../../loaders/selection.ts";
import { selectCurves } from "../../loaders/selection.ts";
import { pinnedReading } from "../store/ingest-head.ts";
import type { Load, LoadContext, LoadSummary } from "./publish-load.ts";
import { publishLoad } from "./publish-load.ts";

export interface FileLoad extends Pick<Load, "curve" | "settings" | "regressors"> {
  readonly sources: readonly { readonly name: string; readonly bytes: Uint8Array }[];
  readonly options: ReadOptions;
  readonly selection?: Selection;
}

/** Reads files the way that this curve was first read, and publishes them as one load. */
export async function publishFiles(
  context: LoadContext,
  upload: FileLoad,
  read = readCurves,
): Promise<LoadSummary & { notes: string[] }> {
  const { sources, options, selection = {}, ...load } = upload;
  if (sources.length === 0) return { ...(await publishLoad(context, { ...load, source: "", curves: [] })), notes: [] };
  const { curves, reading, notes } = await read(
    sources,
    options,
    await pinnedReading(context.store, load.curve),
    selection.tenors,
  );
  const source = sources.map(({ name }) => name).join(", ");
  return {
    ...(await publishLoad(context, { ...load, source, curves: selectCurves(curves, selection), reading })),
    notes: [...notes],
  };
}
