import type { Alert } from "../../../shared/alerts/messages.ts";
import type { Sink } from "../../../shared/alerts/sink-settings.ts";
import { type Http, retryAfterSeconds } from "../../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { messageOf } from "../../../shared/util/errors.ts";
import { headline, postFor } from "./requests.ts";

const LONGEST_REPLY_BYTES = 1e6;
/** Bad request, too large, unprocessable. */
const REFUSAL_STATUSES = [400, 413, 422];

export interface DeliveryFailure {
  /** It holds no address, since that may be the secret. */
  readonly reason: string;
  /** The sink objected to this very request. */
  readonly refused: boolean;
  readonly waitSeconds: number;
}

/** One attempt. Resolves with nothing when the sink has taken the alert. */
export async function send(
  { log, clock }: Pick<ServiceContext, "log" | "clock">,
  http: Http,
  sink: Sink,
  alert: Alert,
  stopping?: AbortSignal,
): Promise<DeliveryFailure | undefined> {
  if (sink.type === "log") {
    const level = alert.resolved ? "info" : "warn";
    log[level]({ alert: alert.id, curve: alert.curve }, headline(alert));
    return undefined;
  }
  const { timeoutSeconds } = sink;
  const overdue = AbortSignal.timeout(Math.ceil(1000 * timeoutSeconds));
  try {
    const signal = stopping ? AbortSignal.any([overdue, stopping]) : overdue;
    const reply = await http.send({
      ...postFor(sink, alert, clock.now()),
      method: "POST",
      timeoutSeconds,
      mostBytes: LONGEST_REPLY_BYTES,
      signal,
    });
    if (reply.status < 300) return undefined;
    return {
      reason: `the sink answered ${reply.status}`,
      refused: REFUSAL_STATUSES.includes(reply.status),
      waitSeconds: retryAfterSeconds(reply, clock.now()) ?? 0,
    };
  } catch (error) {
    return {
      reason: overdue.aborted ? `no answer in ${timeoutSeconds} s` : messageOf(error),
      refused: false,
      waitSeconds: 0,
    };
  }
}
