import kafkajs, { type Kafka, type SASLOptions } from "kafkajs";
import type { KafkaSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import type { ConnectOptions } from "../net/connecting.ts";
import { tlsOptions } from "../net/tls.ts";
import "./patches.ts";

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
