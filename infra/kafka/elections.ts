import { setTimeout as sleep } from "node:timers/promises";
import { withDeadline } from "../net/deadline.ts";
import { isElecting } from "./errors.ts";

const ELECTION_MS = 30_000;
const POLL_MS = 200;
/** kafkajs would wait half a minute for a broker that has fallen silent. */
const ANSWER_MS = 10_000;

/** kafkajs's calls give up at once on a new broker or topic, and after a failover. This repeats them. */
export async function onceElected<Result>(call: () => Promise<Result>): Promise<Result> {
  const deadline = performance.now() + ELECTION_MS;
  while (true) {
    try {
      return await withDeadline(call(), ANSWER_MS, "Kafka");
    } catch (error) {
      if (performance.now() > deadline || !isElecting(error)) throw error;
      await sleep(POLL_MS);
    }
  }
}
