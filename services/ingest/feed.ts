import type { Source } from "../../shared/loaders/formats/source.ts";
import type { Http } from "../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { QuoteBatch } from "./quote-batch.ts";

export interface FolderEntry {
  readonly name: string;
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly modified: number;
}

/** The ingest service's ways to the outside. Paths are absolute. */
export interface IngestAdapters {
  readonly http: Http;
  readFiles(paths: readonly string[]): Promise<Source[]>;
  /** The files of a folder, or nothing when there is no such folder. */
  listFolder(path: string): Promise<FolderEntry[] | undefined>;
  /** Rejects when the signal aborts. */
  pause(seconds: number, signal: AbortSignal): Promise<void>;
}

export interface IngestContext extends ServiceContext, IngestAdapters {
  /** Aborts when the service stops. */
  readonly signal: AbortSignal;
}

export interface Feed {
  /** When to poll. Without it, the feed is watched all the time. */
  readonly cron: { readonly expression: string; readonly timezone: string } | undefined;
  /** Adds what the source holds. Throws when the poll is worth repeating; returns the faults that it would repeat. */
  poll(batch: QuoteBatch): Promise<Error[]>;
}
