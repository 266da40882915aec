// Fills a lost store from the topics alone. Nothing is published, so nobody is notified again.
// What was issued or decided is copied back; the services derive the rest when they start.

import type { Topic } from "../../../shared/messages/topics.ts";
import { INPUT_TOPICS } from "../../../shared/pipeline/consumer/bus-check.ts";
import { setConsumerOffsets } from "../../../shared/pipeline/consumer/consumer-offsets.ts";
import { checkFormat } from "../../../shared/pipeline/consumer/format-check.ts";
import { type Bus, type Offsets, SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { markStore, readMark } from "../../../shared/pipeline/store/mark.ts";
import { deadLetters } from "../../../shared/pipeline/store/system-tables.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { counted } from "../../../shared/util/format.ts";
import { restoreAlerts } from "./restore/alerts.ts";
import { restoreCurves } from "./restore/curves.ts";
import { restoreHedges } from "./restore/hedges.ts";
import { restoreSavedBooks } from "./restore/saved-books.ts";
import { restoreSnapshots } from "./restore/snapshots.ts";
import { TopicRestore } from "./restore/topic-restore.ts";

/** Resolves with a sentence on each thing that may be missing from the store. */
export async function restoreFromTopics(context: ServiceContext): Promise<string[]> {
  const { store, bus } = context;
  const mark = await readMark(store);
  if (mark) checkFormat(store, mark);
  if (mark?.condition === "whole") {
    throw new InputError(
      "The store is not lost, so there is nothing to restore. Give an empty Redis, or a new prefix.",
    );
  }
  // A service may have written a little between the loss and its exit.
  for (const scope of [SYSTEM, ...(await store.scopes())]) await store.drop(scope);
  await markStore(context, "restoring");

  const restore = await TopicRestore.begin(context);
  const lettersBefore = await store.count(SYSTEM, deadLetters.name);
  await restoreSnapshots(restore);
  await restoreCurves(restore, await unreadByFilter(bus));
  await restoreSavedBooks(restore);
  await restoreHedges(restore);
  await restoreAlerts(restore);

  await setConsumerOffsets(context, (group, topics) => resumeOffsets(bus, group, topics));
  await markStore(context, "whole");

  const refused = (await store.count(SYSTEM, deadLetters.name)) - lettersBefore;
  const ofRefused = `${counted(refused, "message")} could not be used again. \`tenorline export dead-letters\` says why.`;
  return [...(await expiredTopics(bus, restore)), ...(refused > 0 ? [ofRefused] : [])];
}

/** Kafka forgets the offsets of a group that has been stopped for a week. Everything then counts as read. */
async function unreadByFilter(bus: Bus): Promise<Offsets> {
  const committed = await bus.committed("filter", INPUT_TOPICS);
  return Object.values(committed).some((offset) => offset > 0) ? committed : bus.ends(INPUT_TOPICS);
}

/** A group's own offsets may lie before what has expired, or be those of a log that was cut. */
async function resumeOffsets(bus: Bus, group: string, topics: readonly Topic[]): Promise<Offsets> {
  const [committed, starts, ends] = await Promise.all([
    bus.committed(group, topics),
    bus.starts(topics),
    bus.ends(topics),
  ]);
  const offsets = Object.entries(ends).map(([key, end]) => [
    key,
    Math.max(starts[key] ?? 0, Math.min(end, committed[key] ?? 0)),
  ]);
  return Object.fromEntries(offsets);
}

/** A snapshot makes up for what had expired before it. */
async function expiredTopics(bus: Bus, { snapshots }: TopicRestore): Promise<string[]> {
  const isCovered = (key: string, start: number) =>
    [...snapshots.values()].some(({ ends }) => (ends[key] ?? 0) >= start);
  const starts = Object.entries(await bus.starts([...INPUT_TOPICS, "parameters", "hedges", "alerts"]));
  const expired = starts.filter(([key, start]) => start > 0 && !isCovered(key, start));
  return expired.map(
    ([key, start]) => `Kafka has removed the first ${counted(start, "message")} of ${key}, so the store lacks them.`,
  );
}
