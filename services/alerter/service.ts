// When the alerter looks at a curve. days.ts and events.ts run the rules, and sink-dispatcher.ts delivers.

import { alertActionSchema } from "../../shared/alerts/messages.ts";
import { namedSinks } from "../../shared/alerts/sink-settings.ts";
import { decode, decodeAction } from "../../shared/messages/decode.ts";
import { hedgeSchema } from "../../shared/messages/hedge-messages.ts";
import { parameterVersionSchema } from "../../shared/messages/messages.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { ChangeRecorder } from "../../shared/pipeline/consumer/change-recorder.ts";
import {
  consume,
  type HandlersOf,
  onMessages,
  onWakeUp,
  type TopicHandler,
} from "../../shared/pipeline/consumer/consume.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { NEXT_SWEEP, Sweep } from "../../shared/pipeline/consumer/sweep.ts";
import type { Http } from "../../shared/pipeline/ports/http.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import {
  ALERTER,
  type AlerterHead,
  NEW_ALERTER_HEAD,
  pendingDeliveries,
} from "../../shared/pipeline/store/alert-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { evaluateNewDays } from "./days.ts";
import { onAction, onClock, onHedge, onRefit } from "./events.ts";
import { SinkDispatcher } from "./sink-dispatcher.ts";
import { AlerterTransaction } from "./transaction.ts";

const TICK_MS = 1000;
const EVERY_MINUTE = "* * * * *";

class AlerterService {
  readonly activity: Activity;
  readonly failing: FailingWork;
  readonly dispatchers: readonly SinkDispatcher[];
  readonly sweep: Sweep;
  readonly changes: ChangeRecorder;
  readonly #context: ServiceContext;
  readonly #writer: OutboxWriter<AlerterHead>;
  #isStopping = false;

  constructor(context: ServiceContext, http: Http, once: boolean) {
    this.activity = new Activity(context.clock);
    this.failing = new FailingWork(context, ALERTER);
    this.sweep = new Sweep(context, ALERTER, (curve) => this.#visit(curve));
    this.changes = new ChangeRecorder(context, ALERTER);
    this.#context = context;
    this.#writer = new OutboxWriter(context, ALERTER);
    this.dispatchers = namedSinks(context.config.sinks).map(
      (sink) => new SinkDispatcher(context, http, this.#writer, sink, { once }),
    );
  }

  /** Evaluates the days that the filter has passed. */
  catchUp(curve: string, { isSweep }: { isSweep: boolean }): Promise<void> {
    return drain(() =>
      this.#commit(curve, async (transaction) => {
        if (await evaluateNewDays(transaction)) return true;
        // A new day may end a stale feed at once. Only the sweep begins one.
        this.sweep.schedule(curve, await onClock(transaction, { mayBegin: isSweep }));
        return false;
      }),
    );
  }

  async #visit(curve: string): Promise<void> {
    const evaluate = () => this.catchUp(curve, { isSweep: true });
    if (!this.#isStopping) await this.failing.attemptUnlessFailing({ curve }, evaluate);
    const undelivered = await this.#context.store.count(curve, pendingDeliveries.name);
    if (undelivered === 0) return;
    for (const dispatcher of this.dispatchers) dispatcher.wake(curve);
  }

  /** Applies each message of a topic to the curve's alerts, in one commit for the batch. */
  handlerOf<Event extends { curve: string }>(
    decodeEvent: (text: string) => Event | undefined,
    apply: (transaction: AlerterTransaction, event: Event) => Promise<void>,
  ): TopicHandler {
    return onMessages<Event>({
      decode: ({ value }) => decodeEvent(value),
      handle: async (curve, received) => {
        await this.#commit(curve, async (transaction) => {
          for (const { message } of received) await apply(transaction, message);
          return false;
        });
        return [];
      },
    });
  }

  /** No further pass begins after the one in hand. */
  stop(): void {
    this.#isStopping = true;
  }

  /** `pass` resolves with whether it has more to do. */
  async #commit(curve: string, pass: (transaction: AlerterTransaction) => Promise<boolean>) {
    let hasNewSilence = false;
    const committing = this.#writer.update(curve, async (head = NEW_ALERTER_HEAD) => {
      const filterHead = await curveHead(this.#context.store, curve);
      if (!filterHead) return undefined;
      const transaction = new AlerterTransaction(this.#context, curve, filterHead, head);
      await transaction.loadActiveAlerts();
      const hasMore = await pass(transaction);
      if (transaction.head.silences !== head.silences) hasNewSilence = true;
      return transaction.toCommit({ more: hasMore && !this.#isStopping });
    });

    const commit = await this.changes.noteIfFails(curve, committing);
    if (commit) this.activity.noteCommit(curve);
    // Most commits only move the alerter's place, which no reader shows.
    if (commit?.revisions.length || hasNewSilence) this.changes.note({ curve });
    // The visit notes when the silence ends.
    if (hasNewSilence) this.sweep.schedule(curve, NEXT_SWEEP);
    const notified = new Set(commit?.revisions.flatMap(({ notify }) => notify));
    for (const dispatcher of this.dispatchers) {
      if (notified.has(dispatcher.sink.name)) dispatcher.wake(curve);
    }
    return commit;
  }
}

export async function startAlerter(context: ServiceContext, http: Http, { once = false } = {}): Promise<Service> {
  const alerter = new AlerterService(context, http, once);
  const { dispatchers } = alerter;

  const handlers: HandlersOf<"alerter"> = {
    states: onWakeUp((curve) => alerter.catchUp(curve, { isSweep: false })),
    parameters: alerter.handlerOf((text) => decode(parameterVersionSchema, text), onRefit),
    hedges: alerter.handlerOf((text) => decode(hedgeSchema, text), onHedge),
    actions: alerter.handlerOf((text) => decodeAction(alertActionSchema, text), onAction),
  };
  const subscription = await consume(context, ALERTER, handlers, alerter.activity);

  const recording = alerter.changes.start();
  let hasSwept = false;
  // The first sweep is on the fast timer, so that it is soon tried again if the store is away.
  const tick = context.clock.every(TICK_MS, async () => {
    if (!hasSwept) await alerter.sweep.run();
    hasSwept = true;
    for (const dispatcher of dispatchers) dispatcher.wake();
    await alerter.failing.retryDue();
  });
  const laterSweeps = context.clock.cron(EVERY_MINUTE, "UTC", async () => {
    if (hasSwept) await alerter.sweep.run();
  });

  return {
    activity: alerter.activity,
    problems: () => alerter.failing.problems(),
    busy: () => !hasSwept || alerter.failing.isUndecided || dispatchers.some((dispatcher) => dispatcher.isBusy),
    async stop() {
      alerter.stop();
      await Promise.all([subscription.stop(), tick.stop(), laterSweeps.stop()]);
      await Promise.all(dispatchers.map((dispatcher) => dispatcher.stop()));
      await Promise.all([recording.stop(), http.close()]);
    },
  };
}
