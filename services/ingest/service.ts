import { publisherNamed } from "../../shared/loaders/publishers/registry.ts";
import type { CurveEntry } from "../../shared/pipeline/config/config.ts";
import { isWebAddress } from "../../shared/pipeline/config/feed-settings.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import type { Feed, IngestAdapters, IngestContext } from "./feed.ts";
import { FolderFeed } from "./folder-feed.ts";
import { Poller } from "./poller.ts";
import { WebFeed } from "./web-feed.ts";

async function openFeed(context: IngestContext, entry: CurveEntry): Promise<Feed | undefined> {
  const { feed } = entry;
  if (!feed) return undefined;
  const isOnWeb = publisherNamed(feed.source) !== undefined || isWebAddress(feed.source);
  return isOnWeb ? new WebFeed(context, entry, feed) : FolderFeed.open(context, entry, feed);
}

/** One error for several. It is an InputError, which is the user's to mend, only if all of them are. */
function combinedError(faults: readonly unknown[]): Error | undefined {
  if (faults.length === 0) return undefined;
  const message = faults.map(messageOf).join("\n");
  return faults.every((fault) => fault instanceof InputError) ? new InputError(message) : new Error(message);
}

/** Loads each configured curve's files and polls its feed. With `once`, that is done by the time it resolves. */
export async function startIngest(
  services: ServiceContext,
  adapters: IngestAdapters,
  { once }: { readonly once: boolean },
): Promise<Service> {
  const stopping = new AbortController();
  const context = { ...services, ...adapters, signal: stopping.signal };
  const supplied = context.config.curves.filter(({ files, feed }) => files.length > 0 || feed);
  const pollers = await Promise.all(
    supplied.map(async (entry) => new Poller(context, entry, await openFeed(context, entry))),
  );

  if (once) {
    const outcomes = await Promise.all(pollers.map((poller) => poller.poll()));
    const failure = combinedError(outcomes.flatMap(({ failures, refusals }) => [...failures, ...refusals]));
    return { failure: () => failure, stop: () => adapters.http.close() };
  }
  const timers = pollers.flatMap((poller) => poller.schedule());
  return {
    async stop() {
      stopping.abort();
      await Promise.all(timers.map((timer) => timer.stop()));
      await adapters.http.close();
    },
  };
}
