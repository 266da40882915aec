// Alertmanager's API. It knows an alert by its labels, and judges by its own clock whether the alert has ended.

import * as z from "zod";
import { alertLink } from "../../../shared/alerts/address.ts";
import type { Alert } from "../../../shared/alerts/messages.ts";
import type { HttpReply } from "../../../shared/pipeline/ports/http.ts";
import { type Connection, type DeliveryFailure, exchange } from "./exchange.ts";
import { headline } from "./requests.ts";

const ALERTS_PATH = "/api/v2/alerts";
const ALERTS_AT_ONCE = 500;
const LONGEST_LIST_BYTES = 1e8;

const HOUR_MS = 3_600_000;
/** An event ends before Alertmanager's usual reminder. */
export const EVENT_MS = 3 * HOUR_MS;
/** A condition fires this long after it was last sent: through a restart of ours, or from one weekly run to the next. */
export const CONDITION_MS = { repeated: HOUR_MS, sentOnce: 8 * 24 * HOUR_MS };

/** The header `Date` counts whole seconds, so a smaller difference between the clocks cannot be seen. */
const CLOCK_TOLERANCE_MS = 2000;
/** An end is dated back by this much. One that is still ahead there would lose to the later end that it has. */
const BACKDATING_MS = 3000;

const listedSchema = z.object({
  labels: z.looseObject({ curve: z.string(), id: z.string() }).catchall(z.string()),
  annotations: z.record(z.string(), z.string()),
  generatorURL: z.string().optional(),
  startsAt: z.string(),
  endsAt: z.string(),
});

/** An alert in Alertmanager's terms. Its times are by our clock, in milliseconds since 1970. */
export interface Notice extends Pick<z.infer<typeof listedSchema>, "labels" | "annotations" | "generatorURL"> {
  readonly startsAt: number;
  readonly endsAt: number | "ended";
}

interface Options {
  readonly willRepeat: boolean;
  /** The dashboard's address, if it is known. */
  readonly publicUrl: string | undefined;
}

export class Alertmanager {
  readonly #connection: Connection;
  readonly #conditionMs: number;
  readonly #publicUrl: string | undefined;
  /** How far its clock is ahead of ours. */
  #offsetMs = 0;

  constructor(connection: Connection, { willRepeat, publicUrl }: Options) {
    this.#connection = connection;
    this.#publicUrl = publicUrl;
    this.#conditionMs = willRepeat ? CONDITION_MS.repeated : CONDITION_MS.sentOnce;
  }

  /** An event's hours count from `eventStart`. */
  noticeOf(alert: Alert, eventStart = Date.parse(alert.raisedAt)): Notice {
    const { id, curve, rule, severity, simulated } = alert;
    const firingUntil = alert.lasting ? this.#now() + this.#conditionMs : eventStart + EVENT_MS;
    return {
      labels: { alertname: `tenorline-${rule}`, curve, rule, severity, id, simulated: String(simulated) },
      annotations: { summary: headline(alert), description: alert.message },
      generatorURL: alertLink(this.#publicUrl, alert),
      startsAt: Date.parse(alert.raisedAt),
      endsAt: alert.resolved ? "ended" : firingUntil,
    };
  }

  /** An event that has waited in the queue still fires for its full time. */
  deliver(alert: Alert): Promise<DeliveryFailure | undefined> {
    return this.post([this.noticeOf(alert, this.#now())]);
  }

  async post(notices: readonly Notice[]): Promise<DeliveryFailure | undefined> {
    for (let start = 0; start < notices.length; start += ALERTS_AT_ONCE) {
      const part = notices.slice(start, start + ALERTS_AT_ONCE);
      const first = await this.#postPart(part);
      const { failure } = first.wasClockWrong ? await this.#postPart(part) : first;
      if (failure) return failure;
    }
    return undefined;
  }

  /** The alerts that are firing there and came from Tenorline, though perhaps from another deployment. */
  async list(): Promise<{ notices: Notice[]; failure?: DeliveryFailure }> {
    const url = this.#url();
    url.searchParams.append("filter", 'alertname=~"tenorline-.+"');
    const sentAt = this.#now();
    const request = { url: url.href, method: "GET", mostBytes: LONGEST_LIST_BYTES } as const;
    const { reply, failure } = await exchange(this.#connection, request);
    if (failure) return { notices: [], failure };

    this.#followClock(reply, sentAt);
    const byOurClock = (time: string) => Date.parse(time) - this.#offsetMs;
    const notices = itemsIn(reply).flatMap((item) => {
      const listed = listedSchema.safeParse(item).data;
      return listed ? [{ ...listed, startsAt: byOurClock(listed.startsAt), endsAt: byOurClock(listed.endsAt) }] : [];
    });
    return { notices };
  }

  async #postPart(notices: readonly Notice[]) {
    const sentAt = this.#now();
    const justPast = sentAt - BACKDATING_MS;
    const byItsClock = (time: number) => new Date(time + this.#offsetMs).toISOString();
    const posted = notices.map(({ labels, annotations, generatorURL, startsAt, endsAt }) => ({
      labels,
      annotations,
      generatorURL,
      // It refuses an alert that ends before it starts.
      startsAt: byItsClock(Math.min(startsAt, justPast)),
      endsAt: byItsClock(endsAt === "ended" ? justPast : endsAt),
    }));
    const { reply, failure } = await exchange(this.#connection, {
      url: this.#url().href,
      body: JSON.stringify(posted),
    });
    return { failure, wasClockWrong: reply !== undefined && this.#followClock(reply, sentAt) };
  }

  /** Takes the time from a reply. Returns whether it differs from what was assumed. */
  #followClock({ headers }: HttpReply, sentAt: number): boolean {
    const itsTime = Date.parse(headers.date ?? "");
    const receivedAt = this.#now();
    const assumed = itsTime - this.#offsetMs;
    const isWrong = assumed < sentAt - CLOCK_TOLERANCE_MS || assumed > receivedAt + CLOCK_TOLERANCE_MS;
    if (isWrong) this.#offsetMs = itsTime - receivedAt;
    return isWrong;
  }

  #url(): URL {
    const url = new URL(this.#connection.sink.url);
    if (!url.pathname.endsWith(ALERTS_PATH)) url.pathname = url.pathname.replace(/\/$/, "") + ALERTS_PATH;
    return url;
  }

  #now(): number {
    return this.#connection.clock.now().getTime();
  }
}

/** Other programs take alerts in the same form, and may have no list to give. */
function itemsIn({ bytes }: HttpReply): unknown[] {
  try {
    return z.array(z.unknown()).parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return [];
  }
}
