import { resolve } from "node:path";
import { publisherNamed } from "../../../../shared/loaders/publishers/registry.ts";
import { type Config, configSchema, curveEntry } from "../../../../shared/pipeline/config/config.ts";
import { firstOf } from "../../../../shared/util/collections.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { readOptionsOf } from "../../input/load-curves.ts";
import { type SendFlags, statedSettings } from "../../input/send-files.ts";
import type { JsonFlag, ListenFlags, PipelineFlags } from "../../options/flags.ts";

export interface RunFlags extends PipelineFlags, SendFlags, ListenFlags, JsonFlag {
  readonly feed?: string;
  readonly once?: boolean;
  readonly demo?: boolean;
}

/** The flags that name a feed or settings outrank the curve's entry in the configuration. */
export function applyRunFlags(config: Config, flags: RunFlags): Config {
  const configured = curveEntry(config, flags.curve);
  if (!configured && !flags.feed) return config;

  const fromFlags = entryFromFlags(flags);
  const entry = {
    ...fromFlags,
    ...configured,
    ...statedSettings(flags),
    read: { ...configured?.read, ...readOptionsOf(flags) },
  };
  if (flags.feed) entry.feed = fromFlags.feed;

  const others = config.curves.filter((other) => other !== configured);
  return { ...config, curves: [...others, entry] };
}

/** Goes through the configuration's schema, for its checks and its defaults. */
function entryFromFlags({ curve, feed, from, tenors }: RunFlags) {
  const written = feed ? { id: curve, feed: { source: feedSource(feed), from }, tenors } : { id: curve };
  const result = configSchema.safeParse({ curves: [written] });
  if (!result.success) throw new InputError(`--feed or --curve: ${firstOf(result.error.issues).message}.`);

  const { parameters: _, ...entry } = firstOf(result.data.curves);
  return entry;
}

/** A folder on the command line is relative to the working folder, not to the configuration's. */
function feedSource(feed: string): string {
  const isFolder = !publisherNamed(feed) && !feed.includes("://");
  return isFolder ? resolve(feed) : feed;
}
