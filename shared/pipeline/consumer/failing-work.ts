// Work that no message carries, such as a timer's or one book's. A failure holds up nothing else, and is tried again.
// It is remembered only here, since a service finds all such work again when it starts.

import { errorFields, InputError, messageOf, UnavailableError } from "../../util/errors.ts";
import { asSentence, type Problem, problemOf } from "../ports/problem.ts";
import type { ServiceContext } from "../ports/service.ts";
import { FAILURES_THAT_PERSIST, retryDelayMs } from "./retry-policy.ts";

interface Subject {
  readonly curve: string;
  readonly book?: string;
}

/** Times are milliseconds since 1970. */
interface Failure {
  readonly subject: Subject;
  readonly work: () => Promise<unknown>;
  readonly error: unknown;
  readonly count: number;
  readonly since: number;
  readonly dueAt: number;
}

const keyOf = ({ curve, book }: Subject) => JSON.stringify([curve, book]);

export class FailingWork {
  readonly #context: Pick<ServiceContext, "clock" | "log">;
  readonly #service: string;
  readonly #failures = new Map<string, Failure>();

  constructor(context: Pick<ServiceContext, "clock" | "log">, service: string) {
    this.#context = context;
    this.#service = service;
  }

  /** Whether some work has failed, but not yet so often that nobody should wait for it. */
  get isUndecided(): boolean {
    return [...this.#failures.values()].some(({ count }) => count < FAILURES_THAT_PERSIST);
  }

  has(subject: Subject): boolean {
    return this.#failures.has(keyOf(subject));
  }

  /** Rejects only in an outage, which is nothing of this subject's. */
  async attempt(subject: Subject, work: () => Promise<unknown>): Promise<void> {
    const key = keyOf(subject);
    try {
      await work();
      this.#failures.delete(key);
    } catch (error) {
      if (error instanceof UnavailableError) throw error;
      const now = this.#context.clock.now().getTime();
      const earlier = this.#failures.get(key);
      const count = (earlier?.count ?? 0) + 1;
      const since = earlier?.since ?? now;
      this.#failures.set(key, { subject, work, error, count, since, dueAt: now + retryDelayMs(count) });

      const what = subject.book === undefined ? "A curve could not be visited" : "A book could not be hedged";
      this.#context.log.error({ service: this.#service, ...subject, ...errorFields(error) }, what);
    }
  }

  /** For timers, which would otherwise try a failing subject without a pause. */
  async attemptUnlessFailing(subject: Subject, work: () => Promise<unknown>): Promise<void> {
    if (!this.has(subject)) await this.attempt(subject, work);
  }

  async retryDue(): Promise<void> {
    for (const { subject, work, dueAt } of [...this.#failures.values()]) {
      if (dueAt <= this.#context.clock.now().getTime()) await this.attempt(subject, work);
    }
  }

  problems(): Problem[] {
    const service = this.#service;
    const persistent = [...this.#failures.values()].filter(({ count }) => count >= FAILURES_THAT_PERSIST);
    return persistent.map(({ subject, error, since }) => {
      const what = subject.book === undefined ? `curve "${subject.curve}"` : `book "${subject.book}"`;
      const cure = error instanceof InputError ? "" : " This is a fault of Tenorline: report the stack in its log.";
      const message = `The ${service} keeps failing on ${what}: ${asSentence(messageOf(error))}${cure}`;
      return problemOf({ kind: "work-failing", service, ...subject, since, message });
    });
  }
}
