import { createRequire } from "node:module";
import kafkajs, { type Kafka, type SASLOptions } from "kafkajs";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { ConnectOptions } from "../net/connecting.ts";
import { tlsOptions } from "../net/tls.ts";

/** kafkajs 2.2.4 re-arms a timer about 850 times a second on every idle connection. */
function stopIdleSpin(): void {
  const { prototype } = createRequire(import.meta.url)("kafkajs/src/network/requestQueue/index.js");
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function (this: { pending: unknown[] }) {
    if (this.pending.length > 0) schedule.call(this);
  };
}
stopIdleSpin();

export function createKafka({ brokers, tls, sasl }: KafkaSettings, { log, folder }: ConnectOptions): Kafka {
  const malformed = brokers.find((broker) => !/^[^\s/:]+:\d{1,5}$/.test(broker));
  if (malformed !== undefined) throw new InputError(`"${malformed}" is not a Kafka broker. Write it as host:9092.`);

  return new kafkajs.Kafka({
    clientId: "tenorline",
    brokers: [...brokers],
    ssl: tlsOptions(tls, folder) ?? false,
    sasl: sasl as SASLOptions | undefined,
    connectionTimeout: 5000,
    // Stated in full, because NODE_ENV would otherwise choose them.
    retry: { retries: 4, initialRetryTime: 100, maxRetryTime: 2000, factor: 0.2, multiplier: 2 },
    logLevel: kafkajs.logLevel.WARN,
    logCreator: () => (entry) => log.debug({ error: entry.log.error }, `kafkajs: ${entry.log.message}`),
  });
}
