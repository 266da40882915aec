import { decode, FORMAT, refitRequestSchema } from "../../shared/messages/messages.ts";
import { envelope } from "../../shared/messages/topics.ts";
import { consume } from "../../shared/pipeline/consumer/consume.ts";
import { CONSUMERS } from "../../shared/pipeline/consumer/lag.ts";
import { eachCurve } from "../../shared/pipeline/consumer/sweep.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { curveHead } from "../../shared/pipeline/store/curve-head.ts";
import { refittedModels } from "../../shared/pipeline/store/curve-tables.ts";
import { OutboxWriter } from "../../shared/pipeline/store/outbox-writer.ts";
import { estimatorWriter, refitsDue } from "../../shared/pipeline/store/refits-due.ts";
import { messageOf } from "../../shared/util/errors.ts";
import { type Fitter, refitSlice } from "./slice.ts";

/** A slice of refits aims to take this long, so that curves share the threads and progress is stored often. */
const SLICE_SECONDS = 0.5;
const MOST_IN_A_SLICE = 64;
const LONGEST_RETRY_SECONDS = 300;
const FAILURES_UNDER_ONCE = 4;

/** The refits of one curve and model. Each starts from the one before, so they never run side by side. */
interface Chain {
  readonly curve: string;
  readonly model: string;
  limit: number;
  failures: number;
  notBefore: number;
  isRunning: boolean;
  isRequested: boolean;
}

/** Requests again whatever is due and has no verdict. The bus hands each request to the estimator that owns the curve. */
function sweep(context: ServiceContext): Promise<void> {
  const { store, bus } = context;
  return eachCurve(context, async (curve) => {
    const head = await curveHead(store, curve);
    for (const model of head ? refittedModels(head.settings) : []) {
      await new OutboxWriter(context, estimatorWriter(model)).update(curve, () => undefined);
      const [asOf] = await refitsDue(store, curve, head!, model, 1);
      if (asOf) await bus.publish([envelope("refits", { format: FORMAT, type: "refit", curve, model, asOf })]);
    }
  });
}

export async function startEstimator(
  context: ServiceContext,
  fitter: Fitter,
  { once }: { readonly once: boolean },
): Promise<Service> {
  const { clock, log, config } = context;
  /** In the order in which they get a thread. */
  const chains = new Map<string, Chain>();
  const running = new Set<Promise<void>>();
  let isStopping = false;
  let failure: Error | undefined;

  async function work(key: string, chain: Chain): Promise<void> {
    const { curve, model } = chain;
    Object.assign(chain, { isRunning: true, isRequested: false });
    try {
      const done = await refitSlice(context, fitter, curve, model, chain.limit);
      if (done) chain.limit = Math.min(MOST_IN_A_SLICE, 4 * done.count, Math.ceil(SLICE_SECONDS / done.seconds));
      chain.isRequested ||= done !== undefined;
      chain.failures = 0;
    } catch (error) {
      if (isStopping) return;
      const retryInSeconds = Math.min(LONGEST_RETRY_SECONDS, 2 ** chain.failures++);
      Object.assign(chain, { limit: 1, isRequested: true, notBefore: clock.elapsed() + retryInSeconds });
      log.error(
        { curve, model, error: messageOf(error), retryInSeconds },
        "A refit did not finish; it will be tried again",
      );
      if (once && chain.failures >= FAILURES_UNDER_ONCE) {
        failure = new Error(`The refits of ${model} keep failing: ${messageOf(error)}`);
      }
    }
    chain.isRunning = false;
    chains.delete(key);
    if (chain.isRequested) chains.set(key, chain);
  }

  function dispatch(): void {
    for (const [key, chain] of chains) {
      if (isStopping || running.size >= fitter.threads) return;
      if (chain.isRunning || chain.notBefore > clock.elapsed()) continue;
      const job = work(key, chain).then(() => {
        running.delete(job);
        dispatch();
      });
      running.add(job);
    }
  }

  const subscription = await consume(context, {
    service: "estimator",
    topics: CONSUMERS.estimator,
    decode: ({ value }) => decode(refitRequestSchema, value),
    // A request that is lost with this process is made again by the sweep, or by the filter that waits for it.
    async handle(curve, received) {
      for (const { model } of received.map(({ message }) => message)) {
        const key = JSON.stringify([curve, model]);
        const chain = chains.get(key) ?? {
          curve,
          model,
          limit: 1,
          failures: 0,
          notBefore: 0,
          isRunning: false,
          isRequested: true,
        };
        chains.set(key, Object.assign(chain, { isRequested: true }));
      }
      dispatch();
      return undefined;
    },
  });
  // The first sweep is on the timer, so that it is tried again while the store is away.
  let hasSwept = false;
  const timers = [
    clock.every(1000, async () => {
      dispatch();
      if (!hasSwept) await sweep(context);
      hasSwept = true;
    }),
  ];
  if (!once) timers.push(clock.cron(config.estimator.sweep, config.estimator.timezone, () => sweep(context)));

  return {
    busy: () => !hasSwept || chains.size > 0,
    failure: () => failure,
    async stop() {
      isStopping = true;
      await Promise.all([subscription.stop(), ...timers.map((timer) => timer.stop())]);
      await fitter.close();
      await Promise.all(running);
    },
  };
}
