// When the alerter looks at a curve. days.ts and events.ts run the rules, and sink-dispatcher.ts delivers.

import { alertActionSchema } from "../../shared/alerts/messages.ts";
import { namedSinks } from "../../shared/alerts/sink-settings.ts";
import { decode, decodeAction } from "../../shared/messages/decode.ts";
import { hedgeSchema } from "../../shared/messages/hedge-messages.ts";
import { parameterVersionSchema } from "../../shared/messages/messages.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import {
  consume,
  type HandlersOf,
  onMessages,
  onWakeUp,
  type TopicHandler,
} from "../../shared/pipeline/consumer/consume.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { rollingSweep } from "../../shared/pipeline/consumer/sweep.ts";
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
  readonly #context: ServiceContext;
  readonly #writer: OutboxWriter<AlerterHead>;
  #isStopping = false;

  constructor(context: ServiceContext, http: Http, once: boolean) {
    this.activity = new Activity(context.clock);
    this.failing = new FailingWork(context, ALERTER);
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
        if (isSweep || transaction.lifecycle.hasConditions) await onClock(transaction);
        return false;
      }),
    );
  }

  async sweep(curve: string): Promise<void> {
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
    const commit = await this.#writer.update(curve, async (head = NEW_ALERTER_HEAD) => {
      const filterHead = await curveHead(this.#context.store, curve);
      if (!filterHead) return undefined;
      const transaction = new AlerterTransaction(this.#context, curve, filterHead, head);
      await transaction.loadActiveAlerts();
      const hasMore = await pass(transaction);
      return transaction.toCommit({ more: hasMore && !this.#isStopping });
    });

    if (commit) this.activity.noteCommit(curve);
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

  const sweep = rollingSweep(context, (curve) => alerter.sweep(curve));
  let hasSwept = false;
  // The first sweep is on the fast timer, so that it is soon tried again if the store is away.
  const tick = context.clock.every(TICK_MS, async () => {
    if (!hasSwept) await sweep();
    hasSwept = true;
    for (const dispatcher of dispatchers) dispatcher.wake();
    await alerter.failing.retryDue();
  });
  const laterSweeps = context.clock.cron(EVERY_MINUTE, "UTC", async () => {
    if (hasSwept) await sweep();
  });

  return {
    activity: alerter.activity,
    problems: () => alerter.failing.problems(),
    busy: () => !hasSwept || alerter.failing.isUndecided || dispatchers.some((dispatcher) => dispatcher.isBusy),
    async stop() {
      alerter.stop();
      await Promise.all([subscription.stop(), tick.stop(), laterSweeps.stop()]);
      await Promise.all(dispatchers.map((dispatcher) => dispatcher.stop()));
      await http.close();
    },
  };
}
