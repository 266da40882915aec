import { pause, retryDelayMs } from "../../../infra/net/delivery.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";

/** Repeats work that only reads, for as long as a server is away. The services log the outage themselves. */
export async function despiteOutages<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      if (signal.aborted || !(error instanceof UnavailableError)) throw error;
      await pause(retryDelayMs(failures), signal);
    }
  }
}
