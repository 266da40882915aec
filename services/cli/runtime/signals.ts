import { once } from "node:events";

/** npm passes on the Ctrl-C that the terminal has already sent, so a signal this soon after the first is its echo. */
const ECHO_MS = 500;
const EXIT_INTERRUPTED = 130;

/** Aborts at the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopSignal(): AbortSignal {
  const stopping = new AbortController();
  let firstAt: number | undefined;

  function onSignal(): void {
    firstAt ??= Date.now();
    if (Date.now() - firstAt > ECHO_MS) process.exit(EXIT_INTERRUPTED);
    stopping.abort();
  }
  process.on("SIGINT", onSignal);
  process.on("SIGTERM", onSignal);
  return stopping.signal;
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
