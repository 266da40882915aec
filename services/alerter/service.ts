import { alertActionSchema } from "../../shared/alerts/messages.ts";
import { namedSinks } from "../../shared/alerts/sink-settings.ts";
import { hedgeSchema } from "../../shared/messages/hedge-messages.ts";
import { decode, decodeAction, decodeNotice, parameterVersionSchema } from "../../shared/messages/messages.ts";
import { consume, drain } from "../../shared/pipeline/consumer/consume.ts";
import { CONSUMERS } from "../../shared/pipeline/consumer/lag.ts";
import { rounds } from "../../shared/pipeline/consumer/sweep.ts";
import type { Http } from "../../shared/pipeline/ports/http.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { ALERTER, pendingDeliveries } from "../../shared/pipeline/store/alert-tables.ts";
import { curveHead } from "../../shared/pipeline/store/curve-head.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { watchDays } from "./days.ts";
import { type Event, onClock, onEvent } from "./events.ts";
import { SinkDispatcher } from "./sink-dispatcher.ts";
import { AlerterTransaction, type Head, NEW_HEAD } from "./transaction.ts";

function decodeInput({ topic, value }: Delivery): Event | { curve: string } | undefined {
  if (topic === "states") return decodeNotice(value);
  if (topic === "actions") return decodeAction(alertActionSchema, value);
  return topic === "hedges" ? decode(hedgeSchema, value) : decode(parameterVersionSchema, value);
}

export async function startAlerter(context: ServiceContext, http: Http): Promise<Service> {
  const { store, clock, config } = context;
  const ledger = new OutboxWriter<Head>(context, ALERTER);
  const couriers = namedSinks(config.sinks).map((sink) => new SinkDispatcher(context, http, ledger, sink));
  let isStopping = false;
  let hasSwept = false;

  /** `judge` resolves with whether it has more to do. */
  async function commit(curve: string, judge: (session: AlerterTransaction) => Promise<boolean>) {
    const change = await ledger.update(curve, async (stored = NEW_HEAD) => {
      const head = await curveHead(store, curve);
      if (!head) return undefined;
      const session = new AlerterTransaction(context, curve, head, stored);
      await session.loadActive();
      const more = (await judge(session)) && !isStopping;
      const { revisions } = session.register;
      return session.head === stored && revisions.length === 0 ? undefined : { ...session.change(), more, revisions };
    });
    for (const courier of couriers) {
      if (change?.revisions.some(({ notify }) => notify.includes(courier.sink.name))) courier.wake(curve);
    }
    return change;
  }

  const catchUp = (curve: string, withClock: boolean) =>
    drain(() =>
      commit(curve, async (session) => {
        const more = await watchDays(session);
        // A new day may end a stale feed at once. Only the sweep begins one.
        if (!more && (withClock || session.register.where(({ lasting }) => lasting).length > 0)) await onClock(session);
        return more;
      }),
    );

  const sweep = rounds(context, async (curve) => {
    if (!isStopping) await catchUp(curve, true);
    if ((await store.count(curve, pendingDeliveries.name)) > 0) {
      for (const courier of couriers) courier.wake(curve);
    }
  });

  const subscription = await consume(context, {
    service: ALERTER,
    topics: CONSUMERS.alerter,
    decode: decodeInput,
    async handle(curve, received) {
      if (received[0]!.delivery.topic === "states") return void (await catchUp(curve, false));
      await commit(curve, async (session) => {
        for (const { message } of received) await onEvent(session, message as Event);
        return false;
      });
      return undefined;
    },
  });
  const timers = [
    clock.every(1000, async () => {
      if (!hasSwept) await sweep();
      hasSwept = true;
      for (const courier of couriers) courier.wake();
    }),
    clock.cron("* * * * *", "UTC", async () => (hasSwept ? sweep() : undefined)),
  ];
  return {
    busy: () => !hasSwept || couriers.some((courier) => courier.isBusy),
    async stop() {
      isStopping = true;
      await Promise.all([subscription.stop(), ...timers.map((timer) => timer.stop())]);
      await Promise.all(couriers.map((courier) => courier.stop()));
      await http.close();
    },
  };
}
