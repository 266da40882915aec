import type { z } from "zod";
import {
  deadLetterSchema,
  type LoggedAction,
  loggedActionSchema,
  type UsedIdentities,
} from "../../../../shared/messages/messages.ts";
import type { Topic } from "../../../../shared/messages/topics.ts";
import { isVoid } from "../../../../shared/pipeline/commands/delete.ts";
import { deadLetterId } from "../../../../shared/pipeline/consumer/dead-letters.ts";
import { type Bus, type Delivery, type Offsets, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { OutboxWriter } from "../../../../shared/pipeline/store/outbox-writer.ts";
import { deadLetters, deletions, usedIdentities } from "../../../../shared/pipeline/store/system-tables.ts";
import { Transaction } from "../../../../shared/pipeline/store/transaction.ts";
import { groupBy } from "../../../../shared/util/collections.ts";

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * The messages that fit a schema. The others are of another type, or were dead letters. They come as they were
 * written, since the schema would reorder their fields, and a state is compared by its text.
 */
export function messagesOf<Message>(schema: z.ZodType<Message>, batch: readonly Delivery[]): Message[] {
  const values = batch.map(({ value }) => parseJson(value));
  return values.filter((value): value is Message => schema.safeParse(value).success);
}

type Update<Head> = (transaction: Transaction, head: Head | undefined) => Promise<Head | undefined> | Head | undefined;

/** Reads the topics without the messages of deleted curves and the dead letters, and writes without publishing. */
export class TopicRestore {
  /** Its bus drops whatever is published. */
  readonly context: ServiceContext;
  /** By curve: the copy that it starts from, if it has one. */
  readonly snapshots = new Map<string, Extract<LoggedAction, { type: "snapshot" }>>();
  readonly #bus: Bus;
  readonly #deletions = new Map<string, Offsets>();
  readonly #deadLetterIds = new Set<string>();
  #actionsByCurve = new Map<string, Delivery[]>();

  /** Restores the deletions and the dead letters first, since they say which other messages count. */
  static async begin(context: ServiceContext): Promise<TopicRestore> {
    const restore = new TopicRestore(context);
    const actions: Delivery[] = [];
    await context.bus.replay("actions", async (batch) => {
      // Snapshots may be as large as the store, and are read by themselves.
      actions.push(...batch.filter(({ value }) => !value.includes('"type":"snapshot-part"')));
    });
    await restore.#restoreDeadLetters();
    await restore.#restoreDeletions(actions);
    restore.#actionsByCurve = restore.#countedByCurve(actions);
    return restore;
  }

  private constructor(context: ServiceContext) {
    this.#bus = context.bus;
    this.context = { ...context, bus: { publish: async () => {} } as unknown as Bus };
  }

  get actionsByCurve(): ReadonlyMap<string, readonly Delivery[]> {
    return this.#actionsByCurve;
  }

  actionsOf<Action>(curve: string, schema: z.ZodType<Action>): Action[] {
    return messagesOf(schema, this.#actionsByCurve.get(curve) ?? []);
  }

  replay(topic: Topic, handle: (curve: string, batch: Delivery[]) => Promise<unknown>): Promise<void> {
    return this.#bus.replay(topic, async (batch) => {
      for (const [curve, ofCurve] of this.#countedByCurve(batch)) await handle(curve, ofCurve);
    });
  }

  /** Commits the rows that `update` writes, with the head that it returns. Without a head, nothing is written. */
  async write<Head>(scope: string, writer: string, update: Update<Head>): Promise<void> {
    await new OutboxWriter<Head>(this.context, writer).update(scope, async (head) => {
      const transaction = new Transaction(this.context.store, scope);
      const next = await update(transaction, head);
      return next === undefined ? undefined : transaction.toChange(next);
    });
  }

  #countedByCurve(batch: readonly Delivery[]): Map<string, Delivery[]> {
    const counted = batch.filter((delivery) => !isVoid(this.#deletions, delivery) && !this.#isDeadLetter(delivery));
    return groupBy(counted, ({ key }) => key);
  }

  #isDeadLetter(delivery: Delivery): boolean {
    // An id costs a digest, which most restores can do without.
    return this.#deadLetterIds.size > 0 && this.#deadLetterIds.has(deadLetterId(delivery));
  }

  #restoreDeadLetters(): Promise<void> {
    return this.#bus.replay("dead-letters", (batch) =>
      this.write(SYSTEM, deadLetters.name, (transaction) => {
        for (const letter of messagesOf(deadLetterSchema, batch)) {
          transaction.put(deadLetters, letter.id, letter);
          this.#deadLetterIds.add(letter.id);
        }
        return null;
      }),
    );
  }

  #restoreDeletions(actions: readonly Delivery[]): Promise<void> {
    const used = new Map<string, UsedIdentities>();
    for (const action of messagesOf(loggedActionSchema, actions)) {
      if (!("ends" in action)) continue;
      this.#deletions.set(action.curve, action.ends);
      if (action.used) used.set(action.curve, action.used);
      if (action.type === "snapshot") this.snapshots.set(action.curve, action);
      else this.snapshots.delete(action.curve);
    }
    return this.write(SYSTEM, deletions.name, (transaction) => {
      for (const [curve, ends] of this.#deletions) transaction.put(deletions, curve, ends);
      for (const [curve, identities] of used) transaction.put(usedIdentities, curve, identities);
      return null;
    });
  }
}
