// What can go wrong. Each fault strikes while a batch of quotes is on its way through the services.
import { setTimeout as sleep } from "node:timers/promises";
import type { Random } from "../../shared/math/random.ts";
import { resolves, succeed, until } from "../support/cli.ts";
import type { Deployment } from "./deployment.ts";

export interface FaultContext {
  readonly deployment: Deployment;
  readonly random: Random;
  /** Sends the next batch of quotes, and gives the services so long to work on it. */
  feedAndWait(milliseconds: number): Promise<void>;
  /** How often a fault that waits for a commit has met one. */
  readonly interruptedCommits: { kills: number; replies: number };
  say(line: string): void;
}

export interface Fault {
  readonly name: string;
  /** How often it is drawn, relative to the others. */
  readonly weight: number;
  readonly needsSeveralBrokers?: boolean;
  inject(context: FaultContext): Promise<void>;
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[Math.floor(random.uniform() * items.length)];
}

function pickService({ deployment, random }: FaultContext, name: string) {
  const named = deployment.services.filter((service) => service.name === name);
  return pick(named, random);
}

export const FAULTS: readonly Fault[] = [
  {
    name: "SIGKILL of a service",
    weight: 80,
    async inject({ deployment, random, feedAndWait }) {
      await feedAndWait(300 * random.uniform());
      await pick(deployment.services, random).kill();
    },
  },
  {
    name: "SIGKILL between commit and publish",
    weight: 50,
    async inject({ deployment, random, feedAndWait, interruptedCommits }) {
      const service = pick(deployment.services, random);
      service.proxy.loseNextCommitReply(() => {
        interruptedCommits.kills += 1;
        service.running.child.kill("SIGKILL");
      });
      await feedAndWait(500);
    },
  },
  {
    name: "Redis's reply lost",
    weight: 50,
    async inject({ deployment, random, feedAndWait, interruptedCommits }) {
      const service = pick(deployment.services, random);
      service.proxy.loseNextCommitReply(() => {
        interruptedCommits.replies += 1;
      });
      await feedAndWait(500);
    },
  },
  {
    name: "a filter frozen past its session",
    weight: 20,
    async inject(context) {
      const { child } = pickService(context, "filter").running;
      await context.feedAndWait(20 * context.random.uniform());
      child.kill("SIGSTOP");
      await sleep(5000);
      child.kill("SIGCONT");
    },
  },
  {
    name: "the estimator down over a Friday",
    weight: 20,
    async inject(context) {
      const estimator = pickService(context, "estimator");
      estimator.isHeldDown = true;
      await estimator.kill();
      await context.feedAndWait(3000);
      estimator.isHeldDown = false;
    },
  },
  {
    name: "Redis killed",
    weight: 20,
    async inject({ deployment: { redis }, random, feedAndWait }) {
      await feedAndWait(100 * random.uniform());
      await redis.kill();
      await redis.start();
    },
  },
  {
    name: "Redis out of memory",
    weight: 20,
    async inject({ deployment: { redisClient }, feedAndWait }) {
      await until("Redis", () => resolves(redisClient.config("SET", "maxmemory", "1")));
      await feedAndWait(1000);
      await redisClient.config("SET", "maxmemory", "0");
    },
  },
  {
    name: "Redis wiped and restored",
    weight: 5,
    async inject({ deployment: { redisClient, services, where }, feedAndWait, say }) {
      await feedAndWait(500);
      await until("Redis", () => resolves(redisClient.flushall()));

      for (const service of services) service.isHeldDown = true;
      await Promise.all(services.map((service) => service.kill()));
      const restore = () => succeed(["restore", "--from-topics", ...where]).catch((error) => say(error.message));
      await until("the restore", restore);
      for (const service of services) service.isHeldDown = false;
    },
  },
  {
    name: "a broker killed",
    weight: 10,
    async inject({ deployment, random, feedAndWait }) {
      const broker = pick(deployment.brokers, random);
      await feedAndWait(100 * random.uniform());
      await broker.kill();
      await sleep(3000);
      await broker.start();
    },
  },
  {
    name: "all of Kafka restarted",
    weight: 3,
    needsSeveralBrokers: true,
    async inject({ deployment: { brokers }, random, feedAndWait }) {
      await feedAndWait(100 * random.uniform());
      await Promise.all(brokers.map((broker) => broker.kill()));
      await Promise.all(brokers.map((broker) => broker.start()));
    },
  },
];
