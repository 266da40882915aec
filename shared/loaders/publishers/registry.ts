// Keep this and the publishers' files free of libraries: `--help` loads them.
import { bankOfEngland } from "./bank-of-england.ts";
import { ecb } from "./ecb.ts";
import { fred } from "./fred.ts";
import { japanMof } from "./japan-mof.ts";
import type { Publisher } from "./publisher.ts";
import type { Schedule } from "./schedule.ts";
import { usTreasury } from "./us-treasury.ts";

const PUBLISHERS = new Map<string, Publisher>([
  ["us-treasury", usTreasury],
  ["ecb", ecb],
  ["fred", fred],
  ["bank-of-england", bankOfEngland],
  ["japan-mof", japanMof],
]);

export const FEED_NAMES: readonly string[] = [...PUBLISHERS.keys()];

export const publisherNamed = (name: string): Publisher | undefined => PUBLISHERS.get(name);

/** The calendar and deadline that a feed brings to the `stale-feed` rule. A URL or a folder brings none. */
export function feedSchedule(feed: { readonly source: string } | undefined): Schedule {
  return (feed && publisherNamed(feed.source)?.schedule) ?? {};
}
