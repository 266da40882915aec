import {
  curveMessageSchema,
  decode,
  decodeAction,
  decodeNotice,
  filterActionSchema,
} from "../../shared/messages/messages.ts";
import { consume, deadLetter, drain, type Received } from "../../shared/pipeline/consumer/consume.ts";
import { CONSUMERS } from "../../shared/pipeline/consumer/lag.ts";
import { rounds } from "../../shared/pipeline/consumer/sweep.ts";
import { type Delivery, SYSTEM } from "../../shared/pipeline/ports/ports.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import type { CurveHead } from "../../shared/pipeline/store/curve-head.ts";
import { FILTER } from "../../shared/pipeline/store/curve-head.ts";
import { deletions } from "../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { type FilterInput, takeIn } from "./intake.ts";
import { trim } from "./retention.ts";
import { rewind, screen } from "./screening.ts";
import { applySettings, newHead } from "./settings.ts";
import { nextReminder, step } from "./stepping.ts";
import { FilterTransaction } from "./transaction.ts";

const TICK_MS = 1000;
const SWEEP_MS = 60_000;
/** A load that has been silent for this long is taken to be over. */
const LOAD_PAUSE_MS = 5000;

export function decodeInput({ topic, value }: Delivery): FilterInput | undefined {
  return topic === "curves" ? decode(curveMessageSchema, value) : decodeAction(filterActionSchema, value);
}

/** Derives what the record now allows. Resolves with whether more can be derived at once. */
async function derive(work: FilterTransaction): Promise<boolean> {
  if (work.head.expecting && work.now >= work.head.updatedAt + LOAD_PAUSE_MS) work.set({ expecting: null });
  const { changedFrom, expecting, settings } = work.head;
  // A load of corrections causes one recompute, at its end.
  if (changedFrom && expecting) return false;
  if (changedFrom) await rewind(work, changedFrom);
  let more = await screen(work);
  for (const model of settings.models) more = (await step(work, model)) || more;
  return more;
}

export class FilterService {
  readonly #context: ServiceContext;
  readonly #ledger: OutboxWriter<CurveHead>;
  /** When to look at a curve again though no message came, in milliseconds since 1970. */
  readonly alarms = new Map<string, number>();
  isStopping = false;

  constructor(context: ServiceContext) {
    this.#context = context;
    this.#ledger = new OutboxWriter(context, FILTER);
  }

  /** One commit: the messages, then `next`. */
  commit(
    curve: string,
    received: readonly Received<FilterInput>[],
    next: (work: FilterTransaction) => Promise<boolean>,
  ) {
    const context = this.#context;
    return this.#ledger.update(curve, async (stored) => {
      if (!stored && received.length === 0) return undefined;
      const work = new FilterTransaction(
        context,
        curve,
        stored ?? newHead(context.config, curve, (await deletions.get(context.store, SYSTEM, curve)) ?? {}),
      );
      applySettings(work);
      // Dead letters go first: once the commit has moved the curve's offset, a crash would lose them.
      await deadLetter(context, FILTER, await takeIn(work, received));
      const more = (await next(work)) && !this.isStopping;
      this.#setAlarm(curve, work.head);
      const isUnchanged = work.draft.isEmpty && (stored ? work.head === stored : work.head.updatedAt === 0);
      return isUnchanged ? undefined : { ...work.draft.change(work.head), more };
    });
  }

  async advance(curve: string, received: readonly Received<FilterInput>[] = []): Promise<void> {
    if ((await this.commit(curve, received, derive))?.more) await drain(() => this.commit(curve, [], derive));
  }

  #setAlarm(curve: string, { expecting, updatedAt, models, settings }: CurveHead): void {
    const waits = settings.models.flatMap((model) => models[model]?.waiting ?? []);
    const times = waits.map((waiting) => nextReminder(waiting, this.#context.config.filter.patienceSeconds));
    if (expecting) times.push(updatedAt + LOAD_PAUSE_MS);
    if (times.length > 0) this.alarms.set(curve, Math.min(...times));
    else this.alarms.delete(curve);
  }
}

export async function startFilter(context: ServiceContext): Promise<Service> {
  const { clock } = context;
  const filter = new FilterService(context);
  const subscription = await consume<FilterInput | { curve: string }>(context, {
    service: FILTER,
    topics: CONSUMERS.filter,
    decode: (delivery) => (delivery.topic === "parameters" ? decodeNotice(delivery.value) : decodeInput(delivery)),
    async handle(curve, received) {
      await filter.advance(
        curve,
        received[0]!.delivery.topic === "parameters" ? [] : (received as Received<FilterInput>[]),
      );
      return undefined;
    },
  });

  // The sweep takes up what a stop or a crash left undone, and a changed configuration.
  const sweep = rounds(context, async (curve) => {
    if (!filter.isStopping) {
      await drain(() => filter.commit(curve, [], async (work) => (await derive(work)) || trim(work)));
    }
  });
  let sweptAt = Number.NEGATIVE_INFINITY;
  let hasSwept = false;
  const timer = clock.every(TICK_MS, async () => {
    const now = clock.now().getTime();
    for (const [curve, at] of [...filter.alarms]) {
      if (at <= now) await filter.advance(curve);
    }
    if (now - sweptAt < SWEEP_MS) return;
    await sweep();
    sweptAt = now;
    hasSwept = true;
  });
  return {
    busy: () => !hasSwept,
    async stop() {
      filter.isStopping = true;
      await Promise.all([subscription.stop(), timer.stop()]);
    },
  };
}
