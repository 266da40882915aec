import { join, resolve } from "node:path";
import { FEED_NAMES } from "../../shared/loaders/publishers/registry.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import type { FeedSettings } from "../../shared/pipeline/config/feed-settings.ts";
import { isOnOrAfter } from "../../shared/rates/dates/dates.ts";
import { lastOf } from "../../shared/util/collections.ts";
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
const versionsOf = (files: readonly FolderEntry[]) => new Map(files.map((file) => [file.name, versionOf(file)]));
const oldestFirst = (a: FolderEntry, b: FolderEntry) => a.modified - b.modified || (a.name < b.name ? -1 : 1);

/** Reads each new or changed file of a folder on its own, oldest first, so that a bad file keeps no other out. */
export class FolderFeed implements Feed {
  readonly cron: Feed["cron"];
  readonly #context: IngestContext;
  readonly #entry: CurveEntry;
  readonly #settings: FeedSettings;
  readonly #folder: string;
  /** The versions that were refused: each is reported once, and read again when it changes or after a restart. */
  readonly #refused = new Map<string, string>();

  static async open(context: IngestContext, entry: CurveEntry, settings: FeedSettings): Promise<FolderFeed> {
    const feed = new FolderFeed(context, entry, settings);
    // This throws for a mistyped name, which would otherwise be watched for ever.
    await feed.#list();
    return feed;
  }

  private constructor(context: IngestContext, entry: CurveEntry, settings: FeedSettings) {
    this.#context = context;
    this.#entry = entry;
    this.#settings = settings;
    this.#folder = resolve(context.config.folder, settings.source);
    this.cron = settings.poll ? { expression: settings.poll, timezone: settings.timezone ?? "UTC" } : undefined;
  }

  async poll(batch: QuoteBatch): Promise<Error[]> {
    const settingsDigest = digest([this.#folder, this.#settings.from, this.#entry.read]);
    const progress = await batch.storedProgress(settingsDigest);
    const loaded = new Map(Object.entries(progress?.versions ?? {}));
    const isLoaded = (file: FolderEntry) => loaded.get(file.name) === versionOf(file);
    const isRefused = (file: FolderEntry) => this.#refused.get(file.name) === versionOf(file);

    const files = await this.#list();
    const changed = await this.#complete(files.filter((file) => !isLoaded(file) && !isRefused(file)));
    const refusals: Error[] = [];
    for (const file of changed.toSorted(oldestFirst)) {
      this.#context.signal.throwIfAborted();
      try {
        await this.#addFile(batch, file.name);
        loaded.set(file.name, versionOf(file));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.#refused.set(file.name, versionOf(file));
        refusals.push(error);
      }
    }

    if (changed.length > refusals.length) {
      const versions = Object.fromEntries(versionsOf(files.filter(isLoaded)));
      batch.setProgress({ settings: settingsDigest, versions });
    }
    return refusals;
  }

  async #list(): Promise<FolderEntry[]> {
    const files = await this.#context.listFolder(this.#folder);
    if (files) return files.filter(({ name }) => !IGNORED.test(name));
    const name = lastOf(this.#settings.source.split(/[\\/]/));
    throw new InputError(
      `The feed "${name}" is no publisher, URL or folder.${suggestion(name, FEED_NAMES)} ` +
        `Choose from ${FEED_NAMES.join(", ")}, or create the folder ${this.#folder}.`,
    );
  }

  /** Leaves out the files that are still being written. */
  async #complete(files: readonly FolderEntry[]): Promise<readonly FolderEntry[]> {
    const { clock, signal } = this.#context;
    const isOld = ({ modified }: FolderEntry) => clock.now().getTime() - modified > 1000 * SETTLE_SECONDS;
    if (files.every(isOld)) return files;
    await this.#context.pause(SETTLE_SECONDS, signal);
    const versionsNow = versionsOf(await this.#list());
    return files.filter((file) => versionsNow.get(file.name) === versionOf(file));
  }

  async #addFile(batch: QuoteBatch, file: string): Promise<void> {
    const path = join(this.#folder, file);
    const sources = await this.#context.readFiles([path]);
    const read = await batch.read(sources, this.#entry.read);
    const curves = read.curves.filter(({ date }) => isOnOrAfter(date, this.#settings.from));
    await batch.add({ kind: "feed", name: path, file }, { ...read, curves });
  }
}
