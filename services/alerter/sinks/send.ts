import { alertLink } from "../../../shared/alerts/address.ts";
import type { Alert } from "../../../shared/alerts/messages.ts";
import type { Sink } from "../../../shared/alerts/sink-settings.ts";
import type { Http } from "../../../shared/pipeline/ports/http.ts";
import type { ServiceContext } from "../../../shared/pipeline/ports/service.ts";
import { Alertmanager } from "./alertmanager.ts";
import { type DeliveryFailure, exchange } from "./exchange.ts";
import { headline, slackRequest, webhookRequest } from "./requests.ts";

/** One attempt. Resolves with nothing when the sink has taken the alert. */
export async function send(
  { log, clock, config }: Pick<ServiceContext, "log" | "clock" | "config">,
  http: Http,
  sink: Sink,
  alert: Alert,
  stopping?: AbortSignal,
): Promise<DeliveryFailure | undefined> {
  const { publicUrl } = config.api;
  const link = alertLink(publicUrl, alert);
  if (sink.type === "log") {
    const level = alert.resolved ? "info" : "warn";
    log[level]({ alert: alert.id, curve: alert.curve, link }, headline(alert));
    return undefined;
  }
  const connection = { sink, http, clock, stopping };
  if (sink.type === "alertmanager")
    return new Alertmanager(connection, { willRepeat: false, publicUrl }).deliver(alert);

  const request =
    sink.type === "slack" ? slackRequest(sink, alert, link) : webhookRequest(sink, alert, link, clock.now());
  const { failure } = await exchange(connection, request);
  return failure;
}
