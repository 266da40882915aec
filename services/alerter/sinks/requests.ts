// What a webhook and Slack are sent.
import type { Alert } from "../../../shared/alerts/messages.ts";
import { curveLabel } from "../../../shared/alerts/naming.ts";
import type { RemoteSink } from "../../../shared/alerts/sink-settings.ts";
import type { SinkRequest } from "./exchange.ts";
import { signatures } from "./signature.ts";

/** One line that stands alone. */
export function headline({ curve, simulated, rule, date, severity, message, resolved }: Alert): string {
  if (!resolved) return `[${rule}, ${severity}] ${message}`;
  return `[${rule}, resolved] ${curveLabel(curve, simulated)}, alert of ${date}: ${resolved.reason}`;
}

export function webhookRequest(
  { url, secret }: RemoteSink & { type: "webhook" },
  alert: Alert,
  link: string | undefined,
  now: Date,
): SinkRequest {
  const id = `${alert.id}_${alert.revision}`;
  const timestamp = Math.floor(now.getTime() / 1000);
  const body = JSON.stringify({ ...alert, link });
  const signed: Record<string, string> = secret ? { "webhook-signature": signatures(secret, id, timestamp, body) } : {};
  return { url, body, headers: { "webhook-id": id, "webhook-timestamp": String(timestamp), ...signed } };
}

/**
 * Slack reads only & < > once `mrkdwn` is off. Mattermost and its like ignore that switch, so a zero-width space
 * also breaks their mentions and links.
 */
function slackText(text: string): string {
  return text
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/@|\](?=\()/g, "$&\u200B");
}

/** A bar would end the address. Names are percent-encoded already, so only a proxy's path can hold one. */
function slackLink(link: string): string {
  const address = link.replaceAll("&", "&amp;").replaceAll("|", "%7C");
  return `<${address}|Open in Tenorline>`;
}

export function slackRequest({ url }: RemoteSink, alert: Alert, link: string | undefined): SinkRequest {
  const words = slackText(`${headline(alert)} (${alert.id})`);
  const text = link === undefined ? words : `${words} ${slackLink(link)}`;
  return {
    url,
    body: JSON.stringify({ text, mrkdwn: false, parse: "none", unfurl_links: false, unfurl_media: false }),
  };
}
