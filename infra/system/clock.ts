import { setImmediate } from "node:timers/promises";
import cron from "node-cron";
import type { Clock, Log } from "../../shared/pipeline/ports/service.ts";
import { errorFields, InputError } from "../../shared/util/errors.ts";

/** By default node-cron drops a run that is more than a second late, as after a busy spell. */
const LATE_RUN_TOLERANCE_MS = 3_600_000;

export function checkSchedule(expression: string, timezone: string): void {
  if (!cron.validate(expression)) {
    throw new InputError(`"${expression}" is not a cron expression. "0 6 * * 6" is Saturdays at 06:00.`);
  }
  try {
    new Intl.DateTimeFormat("en", { timeZone: timezone });
  } catch {
    throw new InputError(`"${timezone}" is not a time zone. Write it like America/New_York.`);
  }
}

/** Starts `run` unless it is still under way, and logs its failures. */
function withoutOverlap(run: () => Promise<void>, log: Log) {
  let running: Promise<void> | undefined;

  async function runAndLog(): Promise<void> {
    try {
      await run();
    } catch (error) {
      log.error(errorFields(error), "A scheduled task failed; it will run again");
    }
  }

  return {
    start(): void {
      if (running) return;
      running = runAndLog().finally(() => {
        running = undefined;
      });
    },
    async finish(): Promise<void> {
      await running;
    },
  };
}

export function createClock(log: Log): Clock {
  return {
    now: () => new Date(),
    elapsed: () => performance.now() / 1000,
    nextTurn: () => setImmediate(),

    every(milliseconds, run) {
      const task = withoutOverlap(run, log);
      const interval = setInterval(task.start, milliseconds);
      task.start();
      return {
        stop() {
          clearInterval(interval);
          return task.finish();
        },
      };
    },

    cron(expression, timezone, run) {
      checkSchedule(expression, timezone);
      const task = withoutOverlap(run, log);
      const job = cron.schedule(expression, task.start, { timezone, missedExecutionTolerance: LATE_RUN_TOLERANCE_MS });
      return {
        async stop() {
          await job.destroy();
          await task.finish();
        },
      };
    },
  };
}
