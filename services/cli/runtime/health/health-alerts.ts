// Which problems have an alert, and what the sinks have yet to be told. This is held in memory and saved when the store
// allows, since a store that takes no writes is one of the problems.

import { ALL_CURVES } from "../../../../shared/alerts/address.ts";
import { AlertLifecycle } from "../../../../shared/alerts/lifecycle.ts";
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { namedSinks } from "../../../../shared/alerts/sink-settings.ts";
import { PROBLEM_KINDS, type Problem, problemKey } from "../../../../shared/pipeline/ports/problem.ts";
import type { ServiceContext } from "../../../../shared/pipeline/ports/service.ts";
import { dateOf } from "../../../../shared/rates/dates/dates.ts";
import { digest } from "../../../../shared/util/digest.ts";
import { isOutage } from "./outages.ts";

/** A fault that strikes every curve must not flood the sinks. Problems of the whole deployment are never left out. */
const MOST_OPEN_FOR_CURVES = 20;
/** For a sink that is away for long. The oldest go first. */
const MOST_UNSENT = 500;
/** A problem must be gone for this many heartbeats, so that a restart does not end its alert. */
const HEARTBEATS_TO_RESOLVE = 2;

interface OpenAlert {
  readonly problem: Problem;
  readonly alert: Alert;
}

export interface Unsent {
  readonly sink: string;
  readonly alert: Alert;
}

/** A stored format. */
export interface SavedAlerts {
  readonly open: readonly OpenAlert[];
  /** Oldest first. */
  readonly unsent: readonly Unsent[];
}

type Context = Pick<ServiceContext, "config" | "clock" | "program">;

export class HealthAlerts {
  /** Replaced at each change. */
  state: SavedAlerts;
  readonly #context: Context;
  /** By problem, in milliseconds since 1970: since when it has been there without an alert, or gone with one. */
  #changedAt = new Map<string, number>();

  constructor(context: Context, saved: SavedAlerts = { open: [], unsent: [] }) {
    this.#context = context;
    this.state = saved;
  }

  /** Resolves the alerts whose problems have gone, and gives the problems that have lasted long enough for one. */
  review(problems: readonly Problem[], { atOnce }: { readonly atOnce: boolean }): Problem[] {
    const { alertSeconds, heartbeatSeconds } = this.#context.config.health;
    const now = this.#context.clock.now().getTime();
    const earlier = this.#changedAt;
    this.#changedAt = new Map();
    const hasLasted = (problem: Problem, seconds: number) => {
      const since = earlier.get(problemKey(problem)) ?? now;
      this.#changedAt.set(problemKey(problem), since);
      return atOnce || now - since >= 1000 * seconds;
    };

    const present = new Set(problems.map(problemKey));
    const alerted = new Set(this.state.open.map(({ problem }) => problemKey(problem)));
    // In an outage, other problems may merely be out of sight.
    const isComplete = !problems.some(isOutage);
    for (const open of this.state.open) {
      const isGone = !present.has(problemKey(open.problem)) && (isComplete || isOutage(open.problem));
      if (isGone && hasLasted(open.problem, HEARTBEATS_TO_RESOLVE * heartbeatSeconds)) this.#resolve(open);
    }
    const unalerted = problems.filter((problem) => !alerted.has(problemKey(problem)));
    return unalerted.filter((problem) => !PROBLEM_KINDS[problem.kind]?.hasOwnAlert && hasLasted(problem, alertSeconds));
  }

  hasRoomFor({ curve }: Problem): boolean {
    const ofCurves = this.state.open.filter(({ problem }) => problem.curve !== undefined);
    return curve === undefined || ofCurves.length < MOST_OPEN_FOR_CURVES;
  }

  raise(problem: Problem): void {
    const now = this.#context.clock.now();
    const key = problemKey(problem);
    const alert = this.#lifecycleOf(problem).raise("health", {
      date: dateOf(now),
      // A problem that comes back on the same day is a new alert.
      subject: `${problem.kind}/${digest([key, now])}`,
      severity: problem.severity,
      lasting: true,
      text: problem.message,
      details: problem.book === undefined ? {} : { book: problem.book },
    });
    this.#changedAt.delete(key);
    this.#update([...this.state.open, { problem, alert }], alert);
  }

  markSent(sent: Unsent): void {
    this.state = { ...this.state, unsent: this.state.unsent.filter((unsent) => unsent !== sent) };
  }

  #resolve(resolved: OpenAlert): void {
    const { problem, alert } = resolved;
    const lifecycle = this.#lifecycleOf(problem);
    lifecycle.include([alert]);
    lifecycle.end(alert.id, dateOf(this.#context.clock.now()), `This problem is over: ${problem.message}`);
    const stillOpen = this.state.open.filter((open) => open !== resolved);
    this.#changedAt.delete(problemKey(problem));
    // Those who were told of it are told of its end, whatever sinks this instance has.
    for (const revision of lifecycle.revisions) this.#update(stillOpen, { ...revision, notify: alert.notify });
  }

  #update(open: readonly OpenAlert[], revision: Alert): void {
    const added = revision.notify.map((sink) => ({ sink, alert: revision }));
    this.state = { open, unsent: [...this.state.unsent, ...added].slice(-MOST_UNSENT) };
  }

  #lifecycleOf({ curve }: Problem): AlertLifecycle {
    const { config, clock, program } = this.#context;
    const sinks = namedSinks(config.sinks);
    return new AlertLifecycle({
      curve: curve ?? ALL_CURVES,
      simulated: false,
      isLiveDay: () => true,
      silences: () => [],
      // A problem of the whole deployment is one of each sink's curves too.
      sinks: curve === undefined ? sinks.map((sink) => ({ ...sink, curves: undefined })) : sinks,
      program,
      now: clock.now(),
    });
  }
}
