// Follows the few curves or books that may have a problem, so that nobody need read them all.

import { errorFields, UnavailableError } from "../../util/errors.ts";
import { type Problem, type ProblemFields, problemKey, problemOf } from "../ports/problem.ts";
import type { ServiceContext } from "../ports/service.ts";

const MOST_INSPECTIONS_PER_CALL = 100;

/** What a check has found. */
export interface Finding extends ProblemFields {
  /** Given for work that is merely under way. That is a problem only once this has stayed the same for too long. */
  readonly position?: string;
}

/** Times are milliseconds since 1970. */
interface Suspect {
  readonly dueAt: number;
  readonly findings: readonly (Finding & { readonly since: number })[];
  /** When the findings were last known to hold. */
  readonly seenAt: number;
}

type Context = Pick<ServiceContext, "clock" | "config" | "log">;

export class Watch {
  readonly #context: Context;
  readonly #inspect: (id: string) => Promise<readonly Finding[]>;
  /** In the order in which they are inspected. */
  readonly #suspects = new Map<string, Suspect>();

  constructor(context: Context, inspect: (id: string) => Promise<readonly Finding[]>) {
    this.#context = context;
    this.#inspect = inspect;
  }

  /** Has it inspected soon. */
  suspect(id: string): void {
    if (!this.#suspects.has(id)) this.#suspects.set(id, { dueAt: 0, findings: [], seenAt: 0 });
  }

  /** Replaces what is known of it. While there are findings it is inspected again, as another copy may mend it. */
  note(id: string, found: readonly Finding[]): void {
    const earlier = this.#suspects.get(id)?.findings ?? [];
    this.#suspects.delete(id);
    if (found.length === 0) return;

    const now = this.#now();
    const findings = found.map((finding) => {
      const same = earlier.find((old) => problemKey(old) === problemKey(finding) && old.position === finding.position);
      return { ...finding, since: finding.since ?? same?.since ?? now };
    });
    const dueAt = now + 1000 * this.#context.config.health.heartbeatSeconds;
    this.#suspects.set(id, { dueAt, findings, seenAt: now });
  }

  async inspectDue(): Promise<void> {
    const now = this.#now();
    const due = [...this.#suspects].filter(([, { dueAt }]) => dueAt <= now);
    // Among thousands of suspects, a stall must not wait for its turn to be confirmed.
    const urgent = due.filter(([, suspect]) => this.#mayHaveStalled(suspect, now));
    const ids = new Set([...urgent, ...due].map(([id]) => id));
    for (const id of [...ids].slice(0, MOST_INSPECTIONS_PER_CALL)) {
      try {
        this.note(id, await this.#inspect(id));
      } catch (error) {
        // The instance's heartbeat reports an outage.
        if (error instanceof UnavailableError) return;
        this.#suspects.delete(id);
        this.#context.log.error({ id, ...errorFields(error) }, "A health check failed");
      }
    }
  }

  problems(): Problem[] {
    const stallMs = this.#stallMs;
    return [...this.#suspects.values()].flatMap(({ findings, seenAt }) =>
      findings.filter(({ position, since }) => position === undefined || seenAt - since >= stallMs).map(problemOf),
    );
  }

  /** Whether an inspection that found the same again would make it a problem. */
  #mayHaveStalled({ findings, seenAt }: Suspect, now: number): boolean {
    return findings.some(({ position, since }) => {
      const stalledAt = since + this.#stallMs;
      return position !== undefined && seenAt < stalledAt && stalledAt <= now;
    });
  }

  get #stallMs(): number {
    return 1000 * this.#context.config.health.stallSeconds;
  }

  #now(): number {
    return this.#context.clock.now().getTime();
  }
}
