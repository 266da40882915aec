// What can go wrong. Each fault strikes while a batch of quotes is on its way through the services.
import { setTimeout as sleep } from "node:timers/promises";
import type { Random } from "../../shared/math/random.ts";
import { resolves, until } from "../support/cli.ts";
import { ask } from "../support/servers/redis-groups.ts";
import { type Deployment, insist, withServicesDown } from "./deployment.ts";
import type { Feeder } from "./feeder.ts";
import type { HealthWatch } from "./health-watch.ts";

export interface FaultContext {
  readonly deployment: Deployment;
  readonly random: Random;
  readonly feeder: Feeder;
  readonly health: HealthWatch;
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

export const tellRedis = ({ redis }: Deployment, command: string) =>
  until("Redis", () => resolves(ask(redis.primary, command)));

/** The first of each kind waits for a filter's commit, so a run fails if it can meet none. */
async function interruptCommit(context: FaultContext, kind: "kills" | "replies"): Promise<void> {
  const { deployment, random, feedAndWait, interruptedCommits } = context;
  const isFirst = interruptedCommits[kind] === 0;
  const filters = deployment.services.filter(({ name }) => name === "filter");
  const armed = isFirst ? filters : [pick(deployment.services, random)];
  for (const service of armed) {
    service.proxy.loseNextCommitReply(() => {
      interruptedCommits[kind] += 1;
      for (const { proxy } of armed) proxy.loseNoReply();
      if (kind === "kills") service.running.child.kill("SIGKILL");
    });
  }
  await feedAndWait(500);
  await until("a commit to interrupt", () => interruptedCommits[kind] > 0);
}

export const CRASHES: readonly Fault[] = [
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
    inject: (context) => interruptCommit(context, "kills"),
  },
  {
    name: "Redis's reply lost",
    weight: 50,
    inject: (context) => interruptCommit(context, "replies"),
  },
  {
    name: "a filter frozen past its session",
    weight: 20,
    async inject(context) {
      const filter = pickService(context, "filter");
      await context.feedAndWait(20 * context.random.uniform());
      filter.freeze();
      await sleep(5000);
      filter.thaw();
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
    async inject({ deployment, random, feedAndWait }) {
      await feedAndWait(100 * random.uniform());
      await deployment.redis.primary.kill();
      await deployment.redis.primary.start();
      // It may have been the replica when it was first started.
      await tellRedis(deployment, "REPLICAOF NO ONE");
      await ask(deployment.redis.replica, `REPLICAOF 127.0.0.1 ${deployment.redis.primary.port}`);
    },
  },
  {
    name: "a Redis failover behind one address",
    weight: 15,
    async inject({ deployment, random, feedAndWait }) {
      await feedAndWait(100 * random.uniform());
      await deployment.redis.failover();
    },
  },
  {
    name: "Redis out of memory",
    weight: 20,
    async inject({ deployment, feedAndWait }) {
      await tellRedis(deployment, "CONFIG SET maxmemory 1");
      await feedAndWait(1000);
      await tellRedis(deployment, "CONFIG SET maxmemory 0");
    },
  },
  {
    name: "Redis wiped and restored",
    weight: 6,
    async inject({ deployment, feedAndWait }) {
      await feedAndWait(500);
      await tellRedis(deployment, "FLUSHALL");
      await withServicesDown(deployment, () => insist(deployment, ["restore", "--from-topics"]));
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
