// Corrections to kafkajs 2.2.4, which is no longer maintained.
import { hideAborted } from "./aborted.ts";
import { registerCodecs } from "./codecs.ts";
import { type Broker, requireInternal } from "./internals.ts";
import { encodeProduceRequest, type ProduceRequest } from "./produce-request.ts";

/** It re-arms a timer about 850 times a second on every idle connection. */
function stopIdleSpin(): void {
  const { prototype } = requireInternal("network/requestQueue/index.js");
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: { pending: unknown[] }) {
    if (this.pending.length > 0) schedule.call(this);
  };
}

const TIMEOUT_CHECK_MS = 2000;

interface RequestQueue {
  readonly inflight: ReadonlyMap<number, { sentAt: number; requestTimeout: number; timeoutRequest(): void }>;
  requestTimeoutIntervalId: NodeJS.Timeout | null;
  isConnected(): boolean;
  destroy(): void;
}

/** It wakes ten times a second on every connection, to look for requests that are half a minute overdue. */
function checkTimeoutsSeldom(): void {
  const { prototype } = requireInternal("network/requestQueue/index.js");
  prototype.scheduleRequestTimeoutCheck = function (this: RequestQueue) {
    this.destroy();
    this.requestTimeoutIntervalId = setInterval(() => {
      const now = Date.now();
      const overdue = [...this.inflight.values()].filter(({ sentAt, requestTimeout }) => now > sentAt + requestTimeout);
      for (const request of overdue) request.timeoutRequest();
      if (!this.isConnected()) this.destroy();
    }, TIMEOUT_CHECK_MS);
  };
}

/** It lets aborted messages through when the transactions of two producers overlap. */
function hideEveryAbortedMessage(): void {
  const prototype: Broker = requireInternal("broker/index.js").prototype;
  const { fetch } = prototype;
  prototype.fetch = async function (this: Broker, request) {
    const response = await fetch.call(this, request);
    for (const partition of response.responses.flatMap(({ partitions }) => partitions)) hideAborted(partition);
    return response;
  };
}

/** It drops the broker's own words on why a topic was not created. */
function keepReasonsForRefusedTopics(): void {
  type Reply = { topicErrors: { topic: string; errorMessage: string | null }[] };
  for (const version of ["v1", "v2", "v3"]) {
    const response = requireInternal(`protocol/requests/createTopics/${version}/response.js`);
    const { parse } = response;
    response.parse = (reply: Reply) =>
      parse(reply).catch((error: { errors?: { topic: string; message: string }[] }) => {
        for (const refusal of error.errors ?? []) {
          const answer = reply.topicErrors.find(({ topic }) => topic === refusal.topic);
          refusal.message = answer?.errorMessage || refusal.message;
        }
        throw error;
      });
  }
}

/**
 * It turns every failure to find a group's coordinator into one final error. That hides a missing ACL, and ends a
 * consumer whose broker is only starting.
 */
function keepReasonsForMissingCoordinators(): void {
  type Pool = { findConnectedBroker(): Promise<{ findGroupCoordinator(request: object): Promise<unknown> }> };
  const { prototype } = requireInternal("cluster/index.js");
  prototype.findGroupCoordinatorMetadata = async function (this: { brokerPool: Pool }, request: object) {
    const broker = await this.brokerPool.findConnectedBroker();
    return broker.findGroupCoordinator(request);
  };
}

/** What kafkajs writes bytes with. Ours may lie at the end of a larger buffer. */
interface Encoder {
  buf: Buffer;
  offset: number;
  place?: { readonly whole: Buffer; readonly start: number };
}

const HEADER_ROOM = 64;

function adopt(encoder: Encoder, place: NonNullable<Encoder["place"]>): Encoder {
  const buf = place.whole.subarray(place.start);
  return Object.assign(encoder, { buf, offset: buf.length, place });
}

/** It is slow to encode messages, so the publisher's runs of messages take another way. */
function encodeMessageRuns(): void {
  const Encoder = requireInternal("protocol/encoder.js");
  const produce = requireInternal("protocol/requests/produce/index.js");
  const { protocol } = produce;
  produce.protocol = (api: { version: number }) => (options: ProduceRequest) => {
    const exchange = protocol(api)(options);
    const hasRuns = Array.isArray(options.topicData[0]?.partitions[0]?.messages[0]?.value);
    if (!hasRuns) return exchange;
    exchange.request.encode = async () => {
      const whole = encodeProduceRequest(options, Date.now(), HEADER_ROOM);
      return adopt(new Encoder(0), { whole, start: HEADER_ROOM });
    };
    return exchange;
  };
}

/** It copies a whole request twice, to put its header and then its size before it. */
function prependHeaders(): void {
  const { prototype } = requireInternal("protocol/encoder.js");
  const { writeEncoder } = prototype;
  prototype.writeEncoder = function (this: Encoder, body: Encoder) {
    const place = body?.place;
    if (!place || place.start < this.offset) return writeEncoder.call(this, body);
    const start = place.start - this.offset;
    this.buf.copy(place.whole, start, 0, this.offset);
    return adopt(this, { whole: place.whole, start });
  };
}

registerCodecs();
prependHeaders();
encodeMessageRuns();
keepReasonsForRefusedTopics();
keepReasonsForMissingCoordinators();
stopIdleSpin();
checkTimeoutsSeldom();
hideEveryAbortedMessage();
