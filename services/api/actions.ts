// The API changes no curve itself. It sends an action, and the service that owns the data applies it.
import type { FastifyReply } from "fastify";
import * as z from "zod";
import { sendAction } from "../../shared/pipeline/commands/actions.ts";
import type { ApiContext } from "./context.ts";
import { acceptedResponse } from "./schemas.ts";

export const ACTION_RESPONSE = acceptedResponse(
  z.object({ id: z.string().describe("Of the action, which a service applies shortly.") }),
);

/** Sends the action, and replies 202 with its id. */
export async function acceptAction<Action extends { type: string; curve: string }>(
  context: ApiContext,
  reply: FastifyReply,
  action: Action,
) {
  const { id } = await sendAction(context, action);
  return reply.code(202).send({ id });
}
