// When the estimator looks at a curve: on a request from the filter, at its start, and on its own timetable.

import { decode } from "../../shared/messages/decode.ts";
import { FORMAT, refitRequestSchema } from "../../shared/messages/messages.ts";
import { refittedModels } from "../../shared/messages/settings.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { consume, type HandlersOf, onMessages } from "../../shared/pipeline/consumer/consume.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { sweepAll } from "../../shared/pipeline/consumer/sweep.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { estimatorWriter, refitsDue } from "../../shared/pipeline/store/refits-due.ts";
import { curveHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import { RefitQueue } from "./refit-queue.ts";
import type { Fitter } from "./run-refits.ts";

const TICK_MS = 1000;

/** Requests again whatever is due and has no verdict. The bus hands each request to the estimator that owns the curve. */
async function requestDueRefits(context: ServiceContext, curve: string): Promise<void> {
  const { store, bus } = context;
  const head = await curveHead(store, curve);
  if (!head) return;
  for (const model of refittedModels(head.settings)) {
    await new OutboxWriter(context, estimatorWriter(model)).flush(curve);
    const [asOf] = await refitsDue(store, curve, head, model, 1);
    if (asOf) await bus.publish([envelope("refits", { format: FORMAT, type: "refit", curve, model, asOf })]);
  }
}

export async function startEstimator(
  context: ServiceContext,
  fitter: Fitter,
  { once }: { readonly once: boolean },
): Promise<Service> {
  const { clock, config } = context;
  const queue = new RefitQueue(context, fitter);
  const activity = new Activity(clock);
  const failing = new FailingWork(context, "estimator");

  const handlers: HandlersOf<"estimator"> = {
    refits: onMessages({
      decode: ({ value }) => decode(refitRequestSchema, value),
      // A request that is lost with this process is made again by the sweep, or by the filter that waits for it.
      async handle(curve, received) {
        for (const { message } of received) queue.request(curve, message.model);
        queue.dispatch();
        return [];
      },
    }),
  };
  const subscription = await consume(context, "estimator", handlers, activity);

  const visit = (curve: string) => failing.attempt({ curve }, () => requestDueRefits(context, curve));
  const sweep = () => sweepAll(context, visit);
  let hasSwept = false;
  // The first sweep is on the fast timer, so that it is soon tried again if the store is away.
  const tick = clock.every(TICK_MS, async () => {
    queue.dispatch();
    if (!hasSwept) await sweep();
    hasSwept = true;
    await failing.retryDue();
  });
  const laterSweeps = once ? undefined : clock.cron(config.estimator.sweep, config.estimator.timezone, sweep);

  return {
    activity,
    busy: () => !hasSwept || !queue.isEmpty || failing.isUndecided,
    problems: () => [...failing.problems(), ...queue.problems()],
    failure: () => (once ? queue.persistentFailure : undefined),
    async stop() {
      queue.stopDispatching();
      await Promise.all([subscription.stop(), tick.stop(), laterSweeps?.stop()]);
      await queue.close();
    },
  };
}
