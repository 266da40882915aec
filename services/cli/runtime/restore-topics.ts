// Fills a lost store from the topics alone. Nothing is published, so nobody is notified again.
// What was issued or decided is copied back; the services derive the rest when they start.

import type { z } from "zod";
import { alertSchema, receiptSchema, silenceSchema } from "../../../shared/alerts/messages.ts";
import { type Fill, fillSchema, hedgeSchema } from "../../../shared/messages/hedge-messages.ts";
import {
  deadLetterSchema,
  loggedActionSchema,
  parameterVersionSchema,
  stateMessageSchema,
} from "../../../shared/messages/messages.ts";
import type { Topic } from "../../../shared/messages/topics.ts";
import { isVoid } from "../../../shared/pipeline/commands/delete.ts";
import { setConsumerOffsets } from "../../../shared/pipeline/consumer/consumer-offsets.ts";
import { deadLetterId } from "../../../shared/pipeline/consumer/dead-letters.ts";
import { markStore, readMark } from "../../../shared/pipeline/consumer/format-check.ts";
import { type Bus, type Delivery, type Offsets, SYSTEM } from "../../../shared/pipeline/ports/ports.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { ALERTER, alerts, NEW_ALERTER_HEAD, storeAlert } from "../../../shared/pipeline/store/alert-tables.ts";
import {
  bookKey,
  fillKey,
  fills,
  hedgerWriter,
  hedges,
  newFills,
} from "../../../shared/pipeline/store/hedge-tables.ts";
import { INGEST } from "../../../shared/pipeline/store/ingest-head.ts";
import { OutboxWriter } from "../../../shared/pipeline/store/outbox-writer.ts";
import { earlierStates, stateKey, states } from "../../../shared/pipeline/store/state-tables.ts";
import type { StoredCurveHead } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { FILTER } from "../../../shared/pipeline/store/stored-curve-head.ts";
import { deadLetters, deletions } from "../../../shared/pipeline/store/system-tables.ts";
import { revisionKey } from "../../../shared/pipeline/store/table.ts";
import { Transaction } from "../../../shared/pipeline/store/transaction.ts";
import { versionKey, versions } from "../../../shared/pipeline/store/version-tables.ts";
import { groupBy } from "../../../shared/util/collections.ts";
import { InputError } from "../../../shared/util/errors.ts";
import { CurveWriter } from "../../filter/curve-writer.ts";
import { mergeMessages } from "../../filter/merge.ts";
import { decodeFilterInput } from "../../filter/service.ts";
import type { BookHead } from "../../hedger/book-head.ts";

/** What does not parse is another type's message, or was a dead letter. */
const attempt = <Value>(read: () => Value | undefined): Value[] => {
  try {
    return [read() ?? []].flat() as Value[];
  } catch {
    return [];
  }
};

/** The messages as they were written: parsing would reorder their fields, and a state is compared by its text. */
const parsed = <Message>(schema: z.ZodType<Message>, batch: readonly Delivery[]) =>
  batch
    .flatMap(({ value }) => attempt(() => JSON.parse(value) as Message))
    .filter((message) => schema.safeParse(message).success);

class Restoration {
  readonly #context: ServiceContext;
  readonly #bus: Bus;
  readonly #deleted = new Map<string, Offsets>();
  readonly #buried = new Set<string>();
  #actions = new Map<string, Delivery[]>();

  constructor(context: ServiceContext) {
    this.#bus = context.bus;
    this.#context = { ...context, bus: { publish: async () => {} } as unknown as Bus };
  }

  async run(): Promise<void> {
    await this.#bookkeeping();
    await this.#curves();
    await this.#hedges();
    await this.#alerts();
  }

  #replay(topic: Topic, handle: (curve: string, batch: Delivery[]) => Promise<unknown>): Promise<void> {
    return this.#bus.replay(topic, async (batch) => {
      const valid = batch.filter(
        (message) =>
          !isVoid(this.#deleted, message) && !(this.#buried.size > 0 && this.#buried.has(deadLetterId(message))),
      );
      for (const [curve, own] of groupBy(valid, ({ key }) => key)) await handle(curve, own);
    });
  }

  #write<Head>(
    scope: string,
    writer: string,
    change: (draft: Transaction, head: Head | undefined) => Promise<Head | undefined> | Head | undefined,
  ) {
    return new OutboxWriter<Head>(this.#context, writer).update(scope, async (head) => {
      const draft = new Transaction(this.#context.store, scope);
      const next = await change(draft, head);
      return next === undefined ? undefined : draft.toChange(next);
    });
  }

  #actionsOf<Action>(curve: string, schema: z.ZodType<Action>): Action[] {
    return parsed(schema, this.#actions.get(curve) ?? []);
  }

  async #bookkeeping(): Promise<void> {
    const actions: Delivery[] = [];
    await this.#bus.replay("actions", async (batch) => void actions.push(...batch));
    for (const action of parsed(loggedActionSchema, actions)) {
      if (action.type === "delete") this.#deleted.set(action.curve, action.ends);
    }
    await this.#bus.replay("dead-letters", async (batch) => {
      await this.#write(SYSTEM, deadLetters.name, (draft) => {
        for (const letter of parsed(deadLetterSchema, batch)) {
          draft.put(deadLetters, letter.id, letter);
          this.#buried.add(letter.id);
        }
        return null;
      });
    });
    await this.#write(SYSTEM, deletions.name, (draft) => {
      for (const [curve, ends] of this.#deleted) draft.put(deletions, curve, ends);
      return null;
    });
    this.#actions = groupBy(
      actions.filter((action) => !isVoid(this.#deleted, action) && !this.#buried.has(deadLetterId(action))),
      ({ key }) => key,
    );
  }

  async #curves(): Promise<void> {
    const writer = new CurveWriter(this.#context);
    const takeIn = (curve: string, batch: readonly Delivery[]) => {
      const decoded = batch.flatMap((delivery) =>
        attempt(() => decodeFilterInput(delivery)).map((message) => ({ message, delivery })),
      );
      const received = decoded.filter(({ message }) => message.curve === curve);
      return writer.commit(curve, { mayCreate: received.length > 0 }, async (transaction) => {
        await mergeMessages(transaction, received);
        return transaction.toCommit({ more: false });
      });
    };
    await this.#replay("curves", takeIn);
    await this.#replay("parameters", (curve, batch) =>
      this.#write<StoredCurveHead>(curve, FILTER, (draft, head) => {
        for (const version of parsed(parameterVersionSchema, batch)) {
          draft.put(versions, versionKey(version.model, version.generation, version.asOf), version);
        }
        return head;
      }),
    );
    await this.#replay("states", (curve, batch) =>
      this.#write<StoredCurveHead>(curve, FILTER, async (draft, head) => {
        const messages = parsed(stateMessageSchema, batch);
        const models = { ...head?.models };
        const keys = messages.map(({ model, date }) => stateKey(model, date));
        const latest = await draft.getMany(states, keys);
        for (const [i, message] of messages.entries()) {
          const key = keys[i]!;
          const before = latest.get(keys[i]!);
          if (before && before.revision >= message.revision) continue;
          if (before) draft.put(earlierStates, revisionKey(key, before.revision), before);
          draft.put(states, key, message);
          latest.set(key, message);
          if (message.date > (models[message.model]?.published ?? "")) {
            models[message.model] = { final: null, published: message.date };
          }
        }
        return head && { ...head, models };
      }),
    );
    for (const [curve, actions] of this.#actions) {
      await takeIn(curve, actions);
      const reading = this.#actionsOf(curve, loggedActionSchema).findLast(
        (action) => action.type === "reading",
      )?.reading;
      await this.#write(curve, INGEST, () => reading);
    }
  }

  async #hedges(): Promise<void> {
    const counted = new Set<string>();
    await this.#replay("hedges", async (curve, batch) => {
      for (const [book, issued] of groupBy(parsed(hedgeSchema, batch), (hedge) => hedge.book)) {
        await this.#write<BookHead>(curve, hedgerWriter(book), (draft, stored) => {
          let head = stored;
          for (const hedge of issued.filter(({ date }) => date > (stored?.issued ?? ""))) {
            draft.put(hedges, bookKey(book, hedge.date), hedge);
            for (const id of hedge.fills) counted.add(JSON.stringify([curve, book, id]));
            if (hedge.date <= (head?.issued ?? "")) continue;
            const faces = hedge.positions
              .filter(({ face }) => face !== 0)
              .map(({ instrument, face }) => [instrument, face] as const);
            const desk = {
              faces,
              rebalancedOn: hedge.rebalanced ? hedge.date : (head?.desks[0]?.rebalancedOn ?? null),
            };
            head = { book: "", goLive: hedge.goLive, learnt: null, issued: hedge.date, rewinds: 0, desks: [desk] };
          }
          return head;
        });
      }
    });
    for (const fill of [...this.#actions.keys()].flatMap((curve) => this.#actionsOf<Fill>(curve, fillSchema))) {
      await this.#write<BookHead>(fill.curve, hedgerWriter(fill.book), (draft, head) => {
        draft.put(fills, fillKey(fill), fill);
        if (!counted.has(JSON.stringify([fill.curve, fill.book, fill.id]))) draft.put(newFills, fillKey(fill), fill);
        return head;
      });
    }
  }

  async #alerts(): Promise<void> {
    const headOf = (curve: string) => ({
      ...NEW_ALERTER_HEAD,
      silences: [...new Map(this.#actionsOf(curve, silenceSchema).map((silence) => [silence.rule, silence])).values()],
    });
    for (const curve of await this.#context.store.scopes()) await this.#write(curve, ALERTER, () => headOf(curve));
    await this.#replay("alerts", (curve, batch) =>
      this.#write(curve, ALERTER, async (draft, head) => {
        const received = new Set(
          this.#actionsOf(curve, receiptSchema).map(({ alert, revision, sink }) => `${alert} ${revision} ${sink}`),
        );
        for (const alert of parsed(alertSchema, batch)) {
          const before = await draft.get(alerts, alert.id);
          const owed = alert.notify.filter((sink) => !received.has(`${alert.id} ${alert.revision} ${sink}`));
          if (alert.revision > (before?.revision ?? 0)) storeAlert(draft, alert, owed);
        }
        return head;
      }),
    );
  }
}

export async function restoreFromTopics(context: ServiceContext): Promise<void> {
  const { store, bus } = context;
  if ((await readMark(store))?.condition === "whole") {
    throw new InputError(
      "The store is not lost, so there is nothing to restore. Give an empty Redis, or a new prefix.",
    );
  }
  // A service may have written a little between the loss and its exit.
  for (const scope of [SYSTEM, ...(await store.scopes())]) await store.drop(scope);
  await markStore(context, "restoring");
  await new Restoration(context).run();
  await setConsumerOffsets(context, (group, topics) => bus.committed(group, topics));
  await markStore(context, "whole");
}
