// Server-sent events. While anyone listens, the topics' ends are polled, and the store says what is new.
import type { ServerResponse } from "node:http";
import { TOPICS } from "../../shared/messages/topics.ts";
import type { Timer } from "../../shared/pipeline/ports/service.ts";
import { ALERTER, alerts } from "../../shared/pipeline/store/alert-tables.ts";
import { latestHedge, storedBooks } from "../../shared/pipeline/store/hedge-tables.ts";
import { stateOnOrBefore } from "../../shared/pipeline/store/state-tables.ts";
import { FILTER, fromStoredHead } from "../../shared/pipeline/store/stored-curve-head.ts";
import type { ApiContext, App } from "./context.ts";
import { HttpError } from "./problems.ts";

const POLL_MS = 400;
const KEEP_ALIVE_POLLS = 40;
const MOST_LISTENERS = 200;
/** A listener that falls this far behind is dropped, and reconnects. */
const LARGEST_BACKLOG = 4e6;
const RECENT_ALERTS = 20;

export class EventStream {
  readonly #context: ApiContext;
  readonly #listeners = new Set<ServerResponse>();
  /** By curve: its heads' tokens, and the events that its newest records make. */
  #known: Map<string, { tokens: string; events: Set<string> }> | undefined;
  #ends = "";
  #polls = 0;
  readonly #timer: Timer;

  constructor(app: App, context: ApiContext) {
    this.#context = context;
    this.#timer = context.clock.every(POLL_MS, () => this.#poll());
    const summary = "A stream of server-sent events";
    const description =
      "`curve` says that something of a curve has changed. `state`, `hedge` and `alert` carry its newest records; a backfill's earlier ones are left out.";
    app.get("/v1/events", { exposeHeadRoute: false, schema: { summary, description } }, async (_, reply) => {
      if (this.#listeners.size >= MOST_LISTENERS) {
        throw new HttpError(503, `At most ${MOST_LISTENERS} streams are served at once.`);
      }
      if (!this.#known) await this.#compare();
      const { raw } = reply.hijack();
      raw
        .writeHead(200, { "content-type": "text/event-stream", "cache-control": "no-store", "x-accel-buffering": "no" })
        .write(": connected\n\n");
      this.#listeners.add(raw.on("close", () => this.#listeners.delete(raw)));
    });
  }

  async stop(): Promise<void> {
    await this.#timer.stop();
    for (const listener of this.#listeners) listener.end();
  }

  #send(text: string): void {
    for (const listener of this.#listeners) {
      if (listener.writableLength > LARGEST_BACKLOG) listener.destroy();
      else listener.write(text);
    }
  }

  async #poll(): Promise<void> {
    if (this.#listeners.size === 0) {
      this.#known = undefined;
      return;
    }
    if (++this.#polls % KEEP_ALIVE_POLLS === 0) this.#send(": alive\n\n");
    const ends = JSON.stringify(await this.#context.bus.ends(TOPICS));
    // A commit can follow the message that caused it without publishing another, so a quiet bus is checked too.
    if (ends !== this.#ends || this.#polls % 5 === 0) await this.#compare();
    this.#ends = ends;
  }

  async #compare(): Promise<void> {
    const { store } = this.#context;
    const before = this.#known;
    const now = new Map<string, { tokens: string; events: Set<string> }>();
    const event = (name: string, data: unknown) => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;
    for (const curve of await store.scopes()) {
      const [filter, alerter] = await Promise.all([store.head(curve, FILTER), store.head(curve, ALERTER)]);
      const tokens = filter.token + alerter.token;
      const known = before?.get(curve);
      if (known?.tokens === tokens) now.set(curve, known);
      if (known?.tokens === tokens || !filter.value) continue;
      const { settings, input } = fromStoredHead(JSON.parse(filter.value));
      const records = await Promise.all([
        ...settings.models.map((model) => stateOnOrBefore(store, curve, model)),
        ...(await storedBooks(store, curve)).map((book) => latestHedge(store, curve, book)),
        ...(await alerts.range(store, curve, { reverse: true, limit: RECENT_ALERTS })).reverse(),
      ]);
      const events = new Set(records.flatMap((record) => (record ? event(record.type, record) : [])));
      now.set(curve, { tokens, events });
      if (before) {
        this.#send(
          [...events].filter((text) => !known?.events.has(text)).join("") +
            event("curve", { curve, lastDate: input.newest }),
        );
      }
    }
    for (const curve of before?.keys() ?? []) {
      if (!now.has(curve)) this.#send(event("curve", { curve, lastDate: null }));
    }
    this.#known = now;
  }
}
