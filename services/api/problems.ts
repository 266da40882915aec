// Errors as application/problem+json (RFC 9457).
import { STATUS_CODES } from "node:http";
import type { FastifyError, FastifyReply } from "fastify";
import * as z from "zod";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { errorFields, InputError, UnavailableError } from "../../shared/util/errors.ts";

const RETRY_AFTER_SECONDS = 5;

export const problemSchema = z.object({ type: z.string(), title: z.string(), status: z.number(), detail: z.string() });

export class HttpError extends Error {
  readonly statusCode: number;

  constructor(statusCode: number, message: string) {
    super(message);
    this.statusCode = statusCode;
  }
}

export function sendProblem(reply: FastifyReply, status: number, detail: string): FastifyReply {
  if (status === 401) reply.header("www-authenticate", "Bearer");
  if (status === 503) reply.header("retry-after", RETRY_AFTER_SECONDS);
  const problem = { type: "about:blank", title: STATUS_CODES[status], status, detail };
  return reply.code(status).type("application/problem+json").send(JSON.stringify(problem));
}

export function sendError(log: Log, error: FastifyError, reply: FastifyReply): FastifyReply {
  if (error instanceof InputError) return sendProblem(reply, 422, error.message);
  if (error instanceof HttpError) return sendProblem(reply, error.statusCode, error.message);
  if (error instanceof UnavailableError) return sendProblem(reply, 503, error.message);
  // Fastify's own refusals, as of a body that is too large.
  if (error.statusCode && error.statusCode < 500) return sendProblem(reply, error.statusCode, error.message);

  log.error({ route: reply.request.routeOptions.url, ...errorFields(error) }, "A request failed");
  return sendProblem(reply, 500, "The request could not be served. The log says why.");
}
