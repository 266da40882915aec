// One request to a sink, and why it failed.

import type { RemoteSink } from "../../../shared/alerts/sink-settings.ts";
import { type Http, type HttpReply, type HttpRequest, retryAfterSeconds } from "../../../shared/pipeline/ports/http.ts";
import type { Clock } from "../../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../../shared/util/errors.ts";

const LONGEST_REPLY_BYTES = 1e6;
/** Bad request, too large, unprocessable. */
const REFUSAL_STATUSES = [400, 413, 422];
/** A date far ahead must not end the deliveries. */
const LONGEST_RETRY_AFTER_SECONDS = 6 * 3600;

export interface DeliveryFailure {
  /** It holds no address, since that may be the secret. */
  readonly reason: string;
  /** The sink objected to this very request. */
  readonly refused: boolean;
  /** How long the sink has asked to be left alone. */
  readonly waitSeconds: number;
}

export interface Connection {
  readonly sink: RemoteSink;
  readonly http: Http;
  readonly clock: Clock;
  readonly stopping?: AbortSignal | undefined;
}

/** A POST of JSON, unless it says otherwise. */
export type SinkRequest = Pick<HttpRequest, "url" | "method" | "headers" | "body"> & { readonly mostBytes?: number };

type Outcome =
  | { readonly reply: HttpReply; readonly failure?: undefined }
  | { readonly reply?: undefined; readonly failure: DeliveryFailure };

export async function exchange({ sink, http, clock, stopping }: Connection, request: SinkRequest): Promise<Outcome> {
  const { timeoutSeconds } = sink;
  const overdue = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
  try {
    const reply = await http.send({
      method: "POST",
      mostBytes: LONGEST_REPLY_BYTES,
      ...request,
      headers: { "content-type": "application/json", ...sink.headers, ...request.headers },
      timeoutSeconds,
      signal: stopping ? AbortSignal.any([overdue, stopping]) : overdue,
    });
    if (reply.status < 300) return { reply };

    const reason = `the sink answered ${reply.status}`;
    const waitSeconds = Math.min(retryAfterSeconds(reply, clock.now()) ?? 0, LONGEST_RETRY_AFTER_SECONDS);
    return { failure: { reason, refused: REFUSAL_STATUSES.includes(reply.status), waitSeconds } };
  } catch (error) {
    const reason = overdue.aborted ? `no answer in ${timeoutSeconds} s` : messageOf(error);
    return { failure: { reason, refused: false, waitSeconds: 0 } };
  }
}
