// Sends the stream a batch at a time, and knows what Kafka has accepted.
import type { Envelope } from "../../shared/messages/topics.ts";
import { resolves, until } from "../support/cli.ts";
import type { Deployment } from "./deployment.ts";

export class Feeder {
  /** By curve: the newest day that has been accepted. */
  readonly newest = new Map<string, string>();
  readonly #deployment: Deployment;
  readonly #unsent: Envelope[];
  readonly #batchSize: number;
  #sent: Envelope[] = [];

  constructor(deployment: Deployment, stream: readonly Envelope[], batchSize: number) {
    this.#deployment = deployment;
    this.#unsent = [...stream];
    this.#batchSize = batchSize;
  }

  take(count = this.#batchSize): Envelope[] {
    return this.#unsent.splice(0, count);
  }

  /** Tries until Kafka takes the messages. */
  async send(batch: readonly Envelope[], publish = (): Promise<unknown> => this.#deployment.bus.publish(batch)) {
    await until("Kafka to take the quotes", () => resolves(publish()));
    this.#sent.push(...batch);
    for (const { key, value } of batch) {
      const { date } = JSON.parse(value);
      if (date > (this.newest.get(key) ?? "")) this.newest.set(key, date);
    }
  }

  /** What has been sent so far is in the store. */
  forgetSent(): void {
    this.#sent = [];
  }

  /** As an operator would after Kafka has lost its data. */
  sendAgain(): Promise<void> {
    return this.send(this.#sent.splice(0));
  }
}
