// What each kind of sink is sent.
import { createHmac } from "node:crypto";
import type { Alert } from "../../../shared/alerts/messages.ts";
import { curveLabel } from "../../../shared/alerts/naming.ts";
import type { RemoteSink } from "../../../shared/alerts/sink-settings.ts";
import type { HttpRequest } from "../../../shared/pipeline/ports/http.ts";
import { DAYS_PER_YEAR } from "../../../shared/rates/dates/year-lengths.ts";

type Post = Pick<HttpRequest, "url" | "headers" | "body">;

/** One line that stands alone. */
export function headline({ curve, simulated, rule, date, severity, message, resolved }: Alert): string {
  if (!resolved) return `[${rule}, ${severity}] ${message}`;
  return `[${rule}, resolved] ${curveLabel(curve, simulated)}, alert of ${date}: ${resolved.reason}`;
}

/** As in the Standard Webhooks specification, so that its libraries verify it. */
function signature(secret: string, id: string, timestamp: number, body: string): string {
  const key = secret.startsWith("whsec_") ? Buffer.from(secret.slice("whsec_".length), "base64") : secret;
  return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
}

function webhook({ url, secret }: RemoteSink & { type: "webhook" }, alert: Alert, now: Date): Post {
  const id = `${alert.id}_${alert.revision}`;
  const timestamp = Math.floor(now.getTime() / 1000);
  const body = JSON.stringify(alert);
  const signed: Record<string, string> = secret ? { "webhook-signature": signature(secret, id, timestamp, body) } : {};
  return { url, body, headers: { "webhook-id": id, "webhook-timestamp": String(timestamp), ...signed } };
}

/**
 * Slack reads only & < > once `mrkdwn` is off. Mattermost and its like ignore that switch, so a zero-width space
 * also breaks their mentions and links.
 */
function slack({ url }: RemoteSink, alert: Alert): Post {
  const text = `${headline(alert)} (${alert.id})`
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(/@|\](?=\()/g, "$&\u200B");
  return {
    url,
    body: JSON.stringify({ text, mrkdwn: false, parse: "none", unfurl_links: false, unfurl_media: false }),
  };
}

const ALERTMANAGER_PATH = "/api/v2/alerts";
/** Alertmanager ends an alert that is not repeated unless it has an end. An event's is before the usual reminder. */
const FIRING_HOURS = { event: 3, condition: DAYS_PER_YEAR * 24 };

function alertmanager(sink: RemoteSink, alert: Alert, now: Date): Post {
  const url = new URL(sink.url);
  if (!url.pathname.endsWith(ALERTMANAGER_PATH)) url.pathname = url.pathname.replace(/\/$/, "") + ALERTMANAGER_PATH;
  const { id, curve, rule, severity, simulated, resolved } = alert;
  const firingUntil = new Date(now.getTime() + 3_600_000 * FIRING_HOURS[alert.lasting ? "condition" : "event"]);
  const posted = {
    labels: { alertname: `tenorline-${rule}`, curve, rule, severity, id, simulated: String(simulated) },
    annotations: { summary: headline(alert), description: alert.message },
    startsAt: alert.raisedAt,
    endsAt: resolved ? alert.updatedAt : firingUntil.toISOString(),
  };
  return { url: url.href, body: JSON.stringify([posted]) };
}

function postOfType(sink: RemoteSink, alert: Alert, now: Date): Post {
  switch (sink.type) {
    case "webhook":
      return webhook(sink, alert, now);
    case "slack":
      return slack(sink, alert);
    case "alertmanager":
      return alertmanager(sink, alert, now);
  }
}

export function postFor(sink: RemoteSink, alert: Alert, now: Date): Post {
  const post = postOfType(sink, alert, now);
  return { ...post, headers: { "content-type": "application/json", ...sink.headers, ...post.headers } };
}
