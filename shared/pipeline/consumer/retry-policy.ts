// How work that met a fault of ours is tried again.

import { backoff } from "../../util/backoff.ts";

const RETRY_MS = { first: 500, longest: 30_000 };

/** After so many failures in a row, nobody waits for the work any longer. It is still tried again. */
export const FAILURES_THAT_PERSIST = 3;

export const retryDelayMs = (failures: number): number => backoff(failures, RETRY_MS);
