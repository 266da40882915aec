import { Piscina } from "piscina";
import { InputError, TimeoutError } from "../../shared/util/errors.ts";
import { defaultThreads } from "../system/threads.ts";
import type { Tasks } from "./tasks.ts";

export interface Pool {
  readonly threads: number;
  /** A worker that crashes, or takes longer than the limit, is replaced, and its task rejects. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    timeoutSeconds?: number,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>>;
  close(): Promise<void>;
}

const IDLE_MS = 30_000;
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

/** Threads start when there is work, and end when there has been none for a while. */
export function openPool(threads = defaultThreads(), filename = new URL("./tasks.js", import.meta.url).href): Pool {
  const pool = new Piscina({
    filename,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    resourceLimits: HEAP_LIMITS,
  });

  return {
    threads,
    async run(name, input, timeoutSeconds) {
      const signal = timeoutSeconds === undefined ? null : AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
      try {
        const { value, refusal } = await pool.run({ name, input }, { signal });
        if (refusal !== undefined) throw new InputError(refusal);
        return value;
      } catch (error) {
        if (signal?.aborted) throw new TimeoutError(`The worker gave no answer in ${timeoutSeconds} s.`);
        throw error;
      }
    },
    close: () => pool.destroy(),
  };
}
