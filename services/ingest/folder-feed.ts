import { join, resolve } from "node:path";
import { FEED_NAMES } from "../../shared/loaders/publishers/registry.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { digest } from "../../shared/util/digest.ts";
import { InputError } from "../../shared/util/errors.ts";
import { suggestion } from "../../shared/util/suggest.ts";
import type { Feed, FolderEntry, IngestContext } from "./feed.ts";
import type { QuoteBatch } from "./quote-batch.ts";

/** A file is taken to be complete when it has not changed for this long. */
const SETTLE_SECONDS = 1;
/** Hidden files, downloads under way, what editors leave behind, and notes. */
const IGNORED =
  /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|swp|bak|lock|md)$|^(readme\b|thumbs\.db$|desktop\.ini$)/i;

const versionOf = ({ size, modified }: FolderEntry) => `${size}/${modified}`;

/** Reads each new or changed file on its own, oldest first, so that a bad file keeps no other out. */
export async function folderFeed(context: IngestContext, entry: CurveEntry, feed: FeedSettings): Promise<Feed> {
  const folder = resolve(context.config.folder, feed.source);
  const settings = digest([folder, feed.from, entry.read]);
  /** The versions that were refused: each is reported once, and read again when it changes or after a restart. */
  const refused = new Map<string, string>();

  async function list(): Promise<FolderEntry[]> {
    const files = await context.listFolder(folder);
    if (files) return files.filter(({ name }) => !IGNORED.test(name));
    const name = feed.source.split(/[\\/]/).at(-1)!;
    throw new InputError(
      `The feed "${name}" is no publisher, URL or folder.${suggestion(name, FEED_NAMES)} ` +
        `Choose from ${FEED_NAMES.join(", ")}, or create the folder ${folder}.`,
    );
  }

  async function settled(files: readonly FolderEntry[]): Promise<FolderEntry[]> {
    const isOld = ({ modified }: FolderEntry) => context.clock.now().getTime() - modified > 1000 * SETTLE_SECONDS;
    if (files.every(isOld)) return [...files];
    await context.pause(SETTLE_SECONDS, context.signal);
    const now = new Map((await list()).map((file) => [file.name, versionOf(file)]));
    return files.filter((file) => now.get(file.name) === versionOf(file));
  }

  async function load(shipment: QuoteBatch, file: string): Promise<void> {
    const name = join(folder, file);
    const read = await shipment.read(await context.readFiles([name]), entry.read);
    const curves = read.curves.filter(({ date }) => !feed.from || date >= feed.from);
    await shipment.add({ kind: "feed", name, file }, { ...read, curves });
  }

  async function poll(shipment: QuoteBatch): Promise<Error[]> {
    const known = new Map(Object.entries((await shipment.progress(settings))?.versions ?? {}));
    const files = await list();
    const isLoaded = (file: FolderEntry) => known.get(file.name) === versionOf(file);
    const changed = await settled(
      files.filter((file) => !isLoaded(file) && refused.get(file.name) !== versionOf(file)),
    );
    const faults: Error[] = [];
    for (const file of changed.sort((a, b) => a.modified - b.modified || (a.name < b.name ? -1 : 1))) {
      context.signal.throwIfAborted();
      try {
        await load(shipment, file.name);
        known.set(file.name, versionOf(file));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        refused.set(file.name, versionOf(file));
        faults.push(error);
      }
    }
    if (changed.length > faults.length) {
      const versions = Object.fromEntries(files.filter(isLoaded).map((file) => [file.name, versionOf(file)]));
      shipment.advance({ settings, versions });
    }
    return faults;
  }

  // A mistyped name would otherwise be watched for ever.
  await list();
  return { cron: feed.poll ? { expression: feed.poll, timezone: feed.timezone ?? "UTC" } : undefined, poll };
}
