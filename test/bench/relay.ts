// The least that a service can do: read `curves`, write each message to Redis, publish it to `states`, commit.
import { Redis } from "ioredis";
import kafkajs, { type ConsumerRunConfig, type KafkaMessage } from "kafkajs";

const { kafka: settings, redis: store, batched, states } = JSON.parse(process.argv[2]);
const kafka = new kafkajs.Kafka({ brokers: settings.brokers, logLevel: kafkajs.logLevel.NOTHING });
const redis = new Redis(store.url, { enableAutoPipelining: true });
const consumer = kafka.consumer({ groupId: `${settings.prefix}relay`, maxWaitTimeInMs: 1000, sessionTimeout: 60_000 });
const producer = kafka.producer();

/** Without `states`, a message is passed on. With them, it is answered by those ready-made ones, under its own date. */
function answersTo(value: Buffer): (Buffer | string)[] {
  if (!states) return [value];
  const [date] = /"date":"[^"]*"/.exec(value.toString())!;
  return states.map((state: string) => `{${date},${state}`);
}

async function relay(received: KafkaMessage[]) {
  const messages = received.flatMap(({ key, value, offset }) =>
    answersTo(value!).map((answer, k) => ({ key, value: answer, field: `${offset}/${k}` })),
  );
  await Promise.all(messages.map(({ key, value, field }) => redis.hset(`${store.prefix}${key}`, field, value)));
  await producer.send({ topic: `${settings.prefix}states`, messages });
}

/** A broker refuses more than 1 MiB at once. */
async function relayBatch(received: KafkaMessage[]) {
  const size = states ? 250 : received.length;
  for (let from = 0; from < received.length; from += size) await relay(received.slice(from, from + size));
}

await Promise.all([consumer.connect(), producer.connect()]);
await consumer.subscribe({ topic: `${settings.prefix}curves`, fromBeginning: true });
const handler: ConsumerRunConfig = batched
  ? { eachBatch: ({ batch }) => relayBatch(batch.messages) }
  : { eachMessage: ({ message }) => relay([message]) };
await consumer.run({ partitionsConsumedConcurrently: 4, ...handler });
console.log("Started");
