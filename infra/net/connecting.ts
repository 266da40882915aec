import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { InputError, messageOf, UnavailableError } from "../../shared/util/errors.ts";
import { retryDelayMs } from "./delivery.ts";

export interface ConnectOptions {
  readonly log: Log;
  /** A service waits for its servers; a command gives up at once. */
  readonly patient: boolean;
  /** What relative paths in the settings start from. */
  readonly folder: string;
}

const ACCESS_REFUSED = /certificate|SASL|WRONGPASS|NOAUTH|NOPERM|not authorized/i;

/** Makes the attempt, and repeats it if `patient`. A wrong setting, such as a password, is never tried again. */
export async function connectTo<Result>(
  server: string,
  { log, patient }: ConnectOptions,
  attempt: () => Promise<Result>,
): Promise<Result> {
  for (let failures = 1; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      if (error instanceof InputError) throw error;

      const reason = messageOf(error).replace(/\.$/, "");
      if (ACCESS_REFUSED.test(reason)) {
        throw new InputError(`${server} cannot be used: ${reason}. Check the credentials and the TLS settings.`);
      }
      if (!patient) {
        const message = `${server} cannot be reached: ${reason}. Check the address, and that it is running.`;
        throw new UnavailableError(message, { cause: error });
      }

      log.warn({ reason }, `Waiting for ${server}`);
      await sleep(retryDelayMs(failures));
    }
  }
}
