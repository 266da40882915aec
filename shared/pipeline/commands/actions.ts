import { randomUUID } from "node:crypto";
import { FORMAT } from "../../messages/messages.ts";
import { envelope } from "../../messages/topics.ts";
import type { ServiceContext } from "../ports/service.ts";

/** In characters, of a text that is sent in parts. A message must stay under 1 MB even if each takes three bytes. */
export const LONGEST_PART = 250_000;

/** Completes a message for the `actions` topic. An action that brings its own id keeps it. */
export function stampAction<Action extends { type: string; curve: string }>(action: Action, now: Date) {
  return { format: FORMAT, id: randomUUID() as string, at: now.toISOString(), ...action } as const;
}

/** Logs what a user did. The service that owns the action's type applies it. */
export async function sendAction<Action extends { type: string; curve: string }>(
  context: Pick<ServiceContext, "bus" | "clock">,
  action: Action,
) {
  const message = stampAction(action, context.clock.now());
  await context.bus.publish([envelope("actions", message)]);
  return message;
}
