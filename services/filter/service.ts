// When the filter looks at a curve: on a message, at the end of a wait, and in a sweep. filter-curve.ts says what it does.

import { decode, decodeAction } from "../../shared/messages/decode.ts";
import { curveMessageSchema, filterActionSchema } from "../../shared/messages/messages.ts";
import { healthTickMs } from "../../shared/pipeline/config/health-settings.ts";
import { Activity } from "../../shared/pipeline/consumer/activity.ts";
import { ChangeRecorder } from "../../shared/pipeline/consumer/change-recorder.ts";
import {
  consume,
  type HandlersOf,
  onMessages,
  onWakeUp,
  type Received,
} from "../../shared/pipeline/consumer/consume.ts";
import { drain } from "../../shared/pipeline/consumer/drain.ts";
import { FailingWork } from "../../shared/pipeline/consumer/failing-work.ts";
import { NEXT_SWEEP, Sweep } from "../../shared/pipeline/consumer/sweep.ts";
import { checkCurve } from "../../shared/pipeline/health/curve-checks.ts";
import { type Finding, Watch } from "../../shared/pipeline/health/watch.ts";
import type { Delivery } from "../../shared/pipeline/ports/ports.ts";
import type { Service, ServiceContext } from "../../shared/pipeline/ports/service.ts";
import { curveAge } from "../../shared/pipeline/queries/curve-activity.ts";
import { type CurveHead, progressOf } from "../../shared/pipeline/store/curve-head.ts";
import { curveHead, FILTER } from "../../shared/pipeline/store/stored-curve-head.ts";
import { nextReminder } from "./advance.ts";
import { CurveWriter } from "./curve-writer.ts";
import { filterCurve } from "./filter-curve.ts";
import { loadDeadline } from "./loads.ts";
import type { FilterInput } from "./merge.ts";
import { applyRetention, firstDayToKeep } from "./retention.ts";
import type { FilterCommit, FilterTransaction } from "./transaction.ts";

const TICK_MS = 1000;
const SWEEP_MS = 60_000;

export function decodeFilterInput({ topic, value }: Delivery): FilterInput | undefined {
  return topic === "curves" ? decode(curveMessageSchema, value) : decodeAction(filterActionSchema, value);
}

class FilterService {
  readonly activity: Activity;
  readonly failing: FailingWork;
  readonly watch: Watch;
  readonly sweep: Sweep;
  readonly changes: ChangeRecorder;
  readonly #context: ServiceContext;
  readonly #writer: CurveWriter;
  /** By curve: when a wait for a refit or for the rest of a load ends, in milliseconds since 1970. */
  readonly #deadlines = new Map<string, number>();
  #isStopping = false;

  constructor(context: ServiceContext) {
    this.activity = new Activity(context.clock);
    this.failing = new FailingWork(context, FILTER);
    this.watch = new Watch(context, async (curve) => this.#check(curve, await curveHead(context.store, curve)));
    this.sweep = new Sweep(context, FILTER, (curve) => this.#visit(curve));
    this.changes = new ChangeRecorder(context, FILTER);
    this.#context = context;
    this.#writer = new CurveWriter(context);
  }

  /** Takes in the messages, if there are any, and filters as far as the store allows. */
  async catchUp(curve: string, received: readonly Received<FilterInput>[] = []): Promise<void> {
    let commit = await this.#commit(curve, received, filterCurve);
    while (commit?.more && !this.#isStopping) commit = await this.#commit(curve, [], filterCurve);
  }

  async catchUpOverdue(): Promise<void> {
    const now = this.#context.clock.now().getTime();
    for (const [curve, deadline] of [...this.#deadlines]) {
      if (deadline <= now) await this.failing.attemptUnlessFailing({ curve }, () => this.catchUp(curve));
    }
  }

  /** Takes up what a stop or a crash left undone, and a changed configuration. Then removes expired states. */
  #visit(curve: string): Promise<void> {
    const nextCommit = async () => (this.#isStopping ? undefined : this.#commit(curve, [], filterThenApplyRetention));
    return this.failing.attemptUnlessFailing({ curve }, () => drain(nextCommit));
  }

  /** Looks again at the curves that had something wrong, and at those that would wait for ever for a refit. */
  inspect(): Promise<void> {
    if (!this.#isEstimatorRunning) {
      for (const curve of this.#deadlines.keys()) this.watch.suspect(curve);
    }
    return this.watch.inspectDue();
  }

  /** No further pass begins after the one in hand. */
  stop(): void {
    this.#isStopping = true;
  }

  async #commit(curve: string, received: readonly Received<FilterInput>[], pass: typeof filterCurve) {
    let head: CurveHead | undefined;
    const committing = this.#writer.commit(curve, { mayCreate: received.length > 0 }, async (transaction) => {
      const commit = await pass(transaction, received);
      head = transaction.head;
      this.#setDeadline(curve, head);
      if (firstDayToKeep(head) !== head.history.keptFrom) this.sweep.schedule(curve, NEXT_SWEEP);
      this.watch.note(curve, this.#check(curve, head));
      return commit;
    });
    const committed = await this.changes.noteIfFails(curve, committing);
    if (committed && head) this.#noteCommit(curve, head, committed);
    return committed;
  }

  #noteCommit(curve: string, head: CurveHead, { publish = [] }: FilterCommit): void {
    this.activity.noteCommit(curve);
    const isUnannounced = !publish.some(({ topic }) => topic === "states");
    this.changes.note({ curve, age: curveAge(this.#context.config, curve, head), isUnannounced });
  }

  get #isEstimatorRunning(): boolean {
    return this.#context.peers?.isRunning("estimator") ?? true;
  }

  #check(curve: string, head: CurveHead | undefined): Finding[] {
    return head ? checkCurve({ curve, head, isEstimatorRunning: this.#isEstimatorRunning }) : [];
  }

  #setDeadline(curve: string, head: CurveHead): void {
    const { patienceSeconds } = this.#context.config.filter;
    const waits = head.settings.models.flatMap((model) => progressOf(head, model).waiting ?? []);
    const reminders = waits.map((waiting) => nextReminder(waiting, patienceSeconds));
    const deadlines = [...reminders, loadDeadline(head)].filter((time) => time !== null);
    if (deadlines.length > 0) this.#deadlines.set(curve, Math.min(...deadlines));
    else this.#deadlines.delete(curve);
  }
}

async function filterThenApplyRetention(transaction: FilterTransaction): Promise<FilterCommit | undefined> {
  const commit = await filterCurve(transaction, []);
  if (commit?.more) return commit;
  return transaction.toCommit({ more: await applyRetention(transaction) });
}

export async function startFilter(context: ServiceContext): Promise<Service> {
  const { clock } = context;
  const filter = new FilterService(context);

  const onInput = onMessages({
    decode: decodeFilterInput,
    async handle(curve, received) {
      await filter.catchUp(curve, received);
      // The merge stores its own dead letters.
      return [];
    },
  });
  const handlers: HandlersOf<"filter"> = {
    curves: onInput,
    parameters: onWakeUp((curve) => filter.catchUp(curve)),
    actions: onInput,
  };
  const subscription = await consume(context, FILTER, handlers, filter.activity);

  const recording = filter.changes.start();
  let sweptAt: number | null = null;
  const timer = clock.every(TICK_MS, async () => {
    const now = clock.now().getTime();
    await filter.catchUpOverdue();
    await filter.failing.retryDue();
    if (sweptAt !== null && now - sweptAt < SWEEP_MS) return;
    await filter.sweep.run();
    sweptAt = now;
  });
  const inspections = clock.every(healthTickMs(context.config.health), () => filter.inspect());

  return {
    activity: filter.activity,
    busy: () => sweptAt === null || filter.failing.isUndecided,
    problems: () => [...filter.failing.problems(), ...filter.watch.problems()],
    async stop() {
      filter.stop();
      await Promise.all([subscription.stop(), timer.stop(), inspections.stop()]);
      await recording.stop();
    },
  };
}
