// Server-sent events. While anyone listens, the topics' ends are polled, and the store says what is new.

import type { ServerResponse } from "node:http";
import type { FastifyReply } from "fastify";
import { TOPICS } from "../../shared/messages/topics.ts";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import type { ApiContext, App } from "./context.ts";
import { type Snapshots, sendChanges } from "./curve-changes.ts";
import { HttpError } from "./problems.ts";

const POLL_MS = 400;
const POLLS_PER_KEEP_ALIVE = 40;
/** A commit can follow the message that caused it without publishing another, so a quiet bus is checked too. */
const POLLS_PER_QUIET_CHECK = 5;
const MOST_LISTENERS = 200;
/** A listener that falls this far behind is dropped, and reconnects. */
const LARGEST_BACKLOG_BYTES = 4e6;

const STREAM_HEADERS = { "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" };

export class EventStream {
  readonly #context: ApiContext;
  readonly #listeners = new Set<ServerResponse>();
  readonly #timer: Timer;
  /** Kept only while anyone listens. */
  #snapshots: Snapshots | undefined;
  /** As JSON, at the last poll. */
  #topicEnds: string | undefined;
  #polls = 0;

  constructor(context: ApiContext) {
    this.#context = context;
    this.#timer = context.clock.every(POLL_MS, () => this.#poll());
  }

  /** Takes the connection over from Fastify, and keeps it open. */
  async addListener(reply: FastifyReply): Promise<void> {
    if (this.#listeners.size >= MOST_LISTENERS) {
      throw new HttpError(503, `At most ${MOST_LISTENERS} streams are served at once.`);
    }
    if (!this.#snapshots) await this.#checkStore();

    const listener = reply.hijack().raw;
    listener.writeHead(200, STREAM_HEADERS);
    listener.write(": connected\n\n");
    listener.on("close", () => this.#listeners.delete(listener));
    this.#listeners.add(listener);
  }

  async stop(): Promise<void> {
    await this.#timer.stop();
    for (const listener of this.#listeners) listener.end();
  }

  #send(text: string): void {
    for (const listener of this.#listeners) {
      if (listener.writableLength > LARGEST_BACKLOG_BYTES) listener.destroy();
      else listener.write(text);
    }
  }

  async #poll(): Promise<void> {
    if (this.#listeners.size === 0) {
      this.#snapshots = undefined;
      return;
    }
    this.#polls += 1;
    if (this.#polls % POLLS_PER_KEEP_ALIVE === 0) this.#send(": alive\n\n");

    const topicEnds = JSON.stringify(await this.#context.bus.ends(TOPICS));
    const hasNewMessages = topicEnds !== this.#topicEnds;
    if (hasNewMessages || this.#polls % POLLS_PER_QUIET_CHECK === 0) await this.#checkStore();
    this.#topicEnds = topicEnds;
  }

  async #checkStore(): Promise<void> {
    this.#snapshots = await sendChanges(this.#context.store, this.#snapshots, (text) => this.#send(text));
  }
}

export function eventsRoute(app: App, events: EventStream): void {
  const schema = {
    summary: "A stream of server-sent events",
    description:
      "`curve` says that something of a curve has changed. `state`, `hedge` and `alert` carry its newest records; a backfill's earlier ones are left out.",
  };
  app.get("/v1/events", { exposeHeadRoute: false, schema }, (_, reply) => events.addListener(reply));
}
