// Fills a lost store from the topics alone. Nothing is published, so nobody is notified again.
// What was issued or decided is copied back; the services derive the rest when they start.

import { setConsumerOffsets } from "../../../shared/pipeline/consumer/consumer-offsets.ts";
import { markStore, readMark } from "../../../shared/pipeline/consumer/format-check.ts";
import { SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { restoreAlerts } from "./restore/alerts.ts";
import { restoreCurves } from "./restore/curves.ts";
import { restoreHedges } from "./restore/hedges.ts";
import { TopicRestore } from "./restore/topic-restore.ts";

export async function restoreFromTopics(context: ServiceContext): Promise<void> {
  const { store, bus } = context;
  const mark = await readMark(store);
  if (mark?.condition === "whole") {
    throw new InputError(
      "The store is not lost, so there is nothing to restore. Give an empty Redis, or a new prefix.",
    );
  }
  // A service may have written a little between the loss and its exit.
  for (const scope of [SYSTEM, ...(await store.scopes())]) await store.drop(scope);
  await markStore(context, "restoring");

  const restore = await TopicRestore.begin(context);
  await restoreCurves(restore);
  await restoreHedges(restore);
  await restoreAlerts(restore);

  await setConsumerOffsets(context, (group, topics) => bus.committed(group, topics));
  await markStore(context, "whole");
}
