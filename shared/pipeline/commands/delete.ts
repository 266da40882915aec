import { FORMAT, type Skip, type UsedIdentities } from "../../messages/messages.ts";
import { envelope, TOPICS } from "../../messages/topics.ts";
import { type Delivery, type Offsets, type Store, SYSTEM, topicPartitionOf } from "../ports/ports.ts";
import type { ServiceContext } from "../ports/service.ts";
import { alerts } from "../store/alert-tables.ts";
import { appendChanges } from "../store/change-log.ts";
import { type CurveHead, firstRevision } from "../store/curve-head.ts";
import { hedges } from "../store/hedge-tables.ts";
import { OutboxWriter } from "../store/outbox-writer.ts";
import { states } from "../store/state-tables.ts";
import { curveHead } from "../store/stored-curve-head.ts";
import { deletions, usedIdentities } from "../store/system-tables.ts";
import type { Table } from "../store/table.ts";
import { discardWaitingMessages } from "../store/waiting-messages.ts";
import { stampAction } from "./actions.ts";

type Context = Pick<ServiceContext, "bus" | "store" | "clock">;

/** Room for the revisions that a running service makes between the reading of a curve and its removal. */
const SPARE_REVISIONS = 10;

/** Whether a message was sent before its curve was deleted. */
export function isVoid(deleted: ReadonlyMap<string, Offsets>, message: Delivery): boolean {
  const endAtDeletion = deleted.get(message.key)?.[topicPartitionOf(message)];
  return endAtDeletion !== undefined && message.offset < endAtDeletion;
}

/** Removes a curve from the store. Its messages stay on the topics, marked as void. */
export async function deleteCurve(context: Context, curve: string): Promise<void> {
  const { bus, store, clock } = context;
  const head = await curveHead(store, curve);
  const used = head ? await identitiesOf(store, curve, head) : await usedIdentities.get(store, SYSTEM, curve);
  // The demo deletes its curve at each start, and nobody keeps its results.
  if (head && used && !head.settings.simulated) await retractResults(context, curve, used);

  const ends = await bus.ends(TOPICS);
  const action = stampAction({ type: "delete", curve, ends, used }, clock.now());
  const writes = [deletions.put(curve, ends), ...(used ? [usedIdentities.put(curve, used)] : [])];
  const change = { state: null, writes, publish: [envelope("actions", action)] };
  await new OutboxWriter<null>(context, deletions.name).update(SYSTEM, () => change);
  await discardWaitingMessages(context, curve);
  await store.drop(curve);
  await appendChanges(context, "filter", [{ curve }]);
}

async function identitiesOf(store: Store, curve: string, head: CurveHead): Promise<UsedIdentities> {
  let highest = firstRevision(head);
  for (const table of [states, alerts] as Table<{ revision: number }>[]) {
    for await (const page of table.pages(store, curve)) {
      highest = Math.max(highest, ...page.map(({ revision }) => revision));
    }
  }
  return { generation: head.history.generation, revision: highest + SPARE_REVISIONS };
}

/** Tells the topics' consumers to drop the curve's states and hedges. */
async function retractResults({ bus, store, clock }: Context, curve: string, used: UsedIdentities): Promise<void> {
  const reason = "the curve was deleted";
  for await (const page of states.pages(store, curve)) {
    const skips = page.map(
      ({ date, model }): Skip => ({ format: FORMAT, type: "skip", curve, date, model, reason, ...used }),
    );
    await bus.publish(skips.map((skip) => envelope("states", skip)));
  }

  const why = { reason: "The curve was deleted.", at: clock.now().toISOString(), filled: [], deleted: true };
  for await (const page of hedges.pages(store, curve)) {
    await bus.publish(page.map((hedge) => envelope("hedges", { ...hedge, void: why })));
  }
}
