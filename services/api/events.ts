// Server-sent events. While anyone listens, the change log is polled, and the curves that it names are read.

import type { ServerResponse } from "node:http";
import type { FastifyReply } from "fastify";
import * as z from "zod";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import type { ApiContext, App } from "./context.ts";
import { curveEvent, followRecords } from "./curve-changes.ts";
import type { Directory } from "./directory.ts";
import { HttpError } from "./problems.ts";

const POLL_MS = 400;
const POLLS_PER_KEEP_ALIVE = 40;
const MOST_LISTENERS = 200;
/** A listener that falls this far behind is dropped, and reconnects. */
const LARGEST_BACKLOG_BYTES = 4e6;

const STREAM_HEADERS = { "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" };

function sendTo(listeners: ReadonlySet<ServerResponse>, text: string): void {
  for (const listener of listeners) {
    if (listener.writableLength > LARGEST_BACKLOG_BYTES) listener.destroy();
    else listener.write(text);
  }
}

export class EventStream {
  readonly #directory: Directory;
  /** It is loaded for the first listener that wants records, and refreshed only while there is one. */
  readonly #records: ReturnType<typeof followRecords>;
  readonly #withRecords = new Set<ServerResponse>();
  readonly #withoutRecords = new Set<ServerResponse>();
  readonly #timer: Timer;
  /** For those without records, since the last poll. */
  #unsent: string[] = [];
  #polls = 0;

  constructor(context: ApiContext, directory: Directory) {
    this.#directory = directory;
    this.#records = followRecords(context, (text) => sendTo(this.#withRecords, text));
    directory.onChange = (curve, lastDate) => {
      if (this.#withoutRecords.size > 0) this.#unsent.push(curveEvent(curve, lastDate));
    };
    this.#timer = context.clock.every(POLL_MS, () => this.#poll());
  }

  /** Takes the connection over from Fastify, and keeps it open. */
  async addListener(reply: FastifyReply, { wantsRecords }: { wantsRecords: boolean }): Promise<void> {
    if (this.#listeners.size >= MOST_LISTENERS) {
      throw new HttpError(503, `At most ${MOST_LISTENERS} streams are served at once.`);
    }
    const listeners = wantsRecords ? this.#withRecords : this.#withoutRecords;
    // What happened while nobody listened is passed over.
    if (listeners.size === 0) await (wantsRecords ? this.#records : this.#directory).refresh();

    const listener = reply.hijack().raw;
    if (listener.destroyed) return;
    listener.writeHead(200, STREAM_HEADERS);
    listener.write(": connected\n\n");
    listener.on("close", () => listeners.delete(listener));
    listeners.add(listener);
  }

  async stop(): Promise<void> {
    await Promise.all([this.#records.close(), this.#timer.stop()]);
    for (const listener of this.#listeners) listener.end();
  }

  get #listeners(): Set<ServerResponse> {
    return new Set([...this.#withRecords, ...this.#withoutRecords]);
  }

  async #poll(): Promise<void> {
    this.#polls += 1;
    if (this.#polls % POLLS_PER_KEEP_ALIVE === 0) sendTo(this.#listeners, ": alive\n\n");

    if (this.#withoutRecords.size > 0) await this.#directory.refresh();
    if (this.#unsent.length > 0) sendTo(this.#withoutRecords, this.#unsent.join(""));
    this.#unsent = [];
    if (this.#withRecords.size > 0) await this.#records.refresh();
  }
}

export function eventsRoute(app: App, events: EventStream): void {
  const records = z.enum(["true", "false"]).default("true").describe("False leaves only the `curve` events.");
  const schema = {
    summary: "A stream of server-sent events",
    description:
      "`curve` says that something of a curve has changed. `state`, `hedge` and `alert` carry its newest records; a backfill's earlier ones are left out.",
    querystring: z.object({ records }),
  };
  app.get("/v1/events", { exposeHeadRoute: false, schema }, ({ query }, reply) =>
    events.addListener(reply, { wantsRecords: query.records === "true" }),
  );
}
