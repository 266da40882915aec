import { on } from "node:events";
import { MessageChannel } from "node:worker_threads";
import { Piscina } from "piscina";
import { InputError, TimeoutError } from "../../shared/util/errors.ts";
import { defaultThreads } from "../system/threads.ts";
import type { Streams, Tasks } from "./tasks.ts";

type PartOf<Name extends keyof Streams> = ReturnType<Streams[Name]> extends Iterable<infer Part> ? Part : never;

export interface Pool {
  readonly threads: number;
  /** A worker that crashes, or takes longer than the limit, is replaced, and its task rejects. */
  run<Name extends keyof Tasks>(
    name: Name,
    input: Parameters<Tasks[Name]>[0],
    timeoutSeconds?: number,
  ): Promise<Awaited<ReturnType<Tasks[Name]>>>;
  /** The worker runs ahead, whether or not its parts are asked for. If it fails, the iteration throws. */
  stream<Name extends keyof Streams>(
    name: Name,
    input: Parameters<Streams[Name]>[0],
  ): AsyncGenerator<PartOf<Name>, void>;
  close(): Promise<void>;
}

const IDLE_MS = 30_000;
const HEAP_LIMITS = { maxYoungGenerationSizeMb: 24, maxOldGenerationSizeMb: 1024 };

function throwRefusal({ refusal }: { refusal?: string }): void {
  if (refusal !== undefined) throw new InputError(refusal);
}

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
        const answer = await pool.run({ name, input }, { signal });
        throwRefusal(answer);
        return answer.value;
      } catch (error) {
        if (signal?.aborted) throw new TimeoutError(`The worker gave no answer in ${timeoutSeconds} s.`);
        throw error;
      }
    },
    async *stream(name, input) {
      const { port1: receiver, port2: port } = new MessageChannel();
      const failure = new AbortController();
      const messages = on(receiver, "message", { signal: failure.signal });
      pool
        .run({ name, input, port }, { transferList: [port] })
        .then(throwRefusal)
        .catch((error) => failure.abort(error));
      try {
        for await (const [{ value, done }] of messages) {
          if (done) return;
          yield value;
        }
      } catch (error) {
        throw failure.signal.reason ?? error;
      } finally {
        receiver.close();
      }
    },
    close: () => pool.destroy(),
  };
}
