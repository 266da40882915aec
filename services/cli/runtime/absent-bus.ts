import type { Bus } from "../../../shared/pipeline/ports/ports.ts";
import { UnavailableError } from "../../../shared/util/errors.ts";

/** In place of a bus that is down: each call rejects with the reason. Any other error is thrown again. */
export function absentBus(error: unknown): Bus {
  if (!(error instanceof UnavailableError)) throw error;
  const reject = () => Promise.reject(error);
  return {
    publish: reject,
    subscribe: reject,
    starts: reject,
    ends: reject,
    firstOffsetAfter: reject,
    committed: reject,
    members: reject,
    replay: reject,
    close: async () => {},
  };
}
