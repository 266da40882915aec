// Whether this process can use the store and the bus.

import { PROBE_MS, withDeadline } from "../../../../infra/net/deadline.ts";
import type { Ports, Store } from "../../../../shared/pipeline/ports/ports.ts";
import { asSentence, type Problem, problemOf } from "../../../../shared/pipeline/ports/problem.ts";
import { readMark } from "../../../../shared/pipeline/store/mark.ts";
import { messageOf } from "../../../../shared/util/errors.ts";

export type Outages = { readonly [Port in keyof Ports]?: Problem | undefined };

export const isOutage = ({ kind }: Problem): boolean => kind === "store-unavailable" || kind === "bus-unavailable";

export function outageProblem(port: keyof Ports, error: unknown, since?: number): Problem {
  const reason = asSentence(messageOf(error));
  const cure = reason.includes("gave no answer") ? " Check that it is running, and can be reached." : "";
  const effect = port === "store" ? "Nothing can be stored." : "No message can be sent or read.";
  return problemOf({ kind: `${port}-unavailable`, since, message: `${effect} ${reason}${cure}` });
}

/** Rejects if the store takes no writes, or has been wiped. */
export async function probeStore(store: Store): Promise<void> {
  const [mark] = await Promise.all([readMark(store), store.checkWritable()]);
  if (mark === undefined) throw new Error("The store is empty. Run `tenorline restore --from-topics`.");
}

/** Resolves with the outage, if the probe fails or is too slow. */
export async function outageOf(port: keyof Ports, probing: Promise<unknown>, since?: number) {
  try {
    await withDeadline(probing, PROBE_MS, `The ${port}`);
    return undefined;
  } catch (error) {
    return outageProblem(port, error, since);
  }
}

/** For a command, which has no monitor. */
export async function probeServers(ports: Ports): Promise<Outages> {
  const [store, bus] = await Promise.all([
    outageOf("store", probeStore(ports.store)),
    outageOf("bus", ports.bus.ends(["curves"])),
  ]);
  return { store, bus };
}
