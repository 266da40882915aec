// Real services on real servers, with a supervisor that starts a service again when it ends.
import { Redis } from "ioredis";
import { openKafka } from "../../infra/kafka/bus.ts";
import { kafkaSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import type { Bus } from "../../shared/pipeline/ports/ports.ts";
import { file, hasNoLag, json, type Running, start, until } from "../support/cli.ts";
import { type Received, serve } from "../support/http.ts";
import { TcpProxy } from "../support/proxy.ts";
import { kafkaServers, redisServer, type Server } from "../support/servers/local.ts";
import { connectionOptions } from "../support/servers/shared.ts";
import { CURVES } from "./stream.ts";

const SERVICES = ["filter", "filter", "estimator", "hedger", "alerter"];
const SUPERVISE_MS = 100;
const SETTLE_SECONDS = 400;

/** A service's process. It reaches Redis through a proxy of its own, so that a fault can hit it alone. */
export class SupervisedService {
  readonly name: string;
  readonly proxy: TcpProxy;
  /** The last line that each failed process wrote. */
  readonly failures: string[] = [];
  readonly #args: string[];
  running: Running;
  /** While this is set, the supervisor leaves the service down. */
  isHeldDown = false;

  constructor(name: string, config: string, proxy: TcpProxy) {
    this.name = name;
    this.proxy = proxy;
    this.#args = ["service", name, "--config", config, "--redis", `redis://${proxy.address}`];
    this.running = start(this.#args);
  }

  restartIfEnded(): void {
    const { child, output } = this.running;
    const hasEnded = child.exitCode !== null || child.signalCode !== null;
    if (!hasEnded || this.isHeldDown) return;

    if (child.exitCode) this.failures.push(`${this.name}: ${output.stderr.trim().split("\n").at(-1)}`);
    this.running = start(this.#args);
  }

  kill() {
    return this.running.stop("SIGKILL");
  }
}

export interface Deployment {
  readonly brokers: readonly Server[];
  readonly redis: Server;
  readonly services: readonly SupervisedService[];
  /** The flags with which a command reaches it. */
  readonly where: string[];
  /** The harness's own connections. */
  readonly bus: Bus;
  readonly redisClient: Redis;
  /** What the alerter has sent to its webhook. */
  readonly webhookRequests: readonly Received[];
  close(): Promise<void>;
}

export async function startDeployment(settings: object, brokerCount: number): Promise<Deployment> {
  const [brokers, redis, webhook] = await Promise.all([
    kafkaServers(brokerCount),
    redisServer(),
    serve((_, response) => response.end()),
  ]);
  const kafka = {
    brokers: brokers.map(({ address }) => address),
    partitions: 2,
    replicas: brokerCount,
    sessionSeconds: 3,
  };
  const config = file("config.json", {
    ...settings,
    kafka,
    filter: { patienceSeconds: 1 },
    estimator: { threads: 1 },
    sinks: [{ type: "webhook", url: webhook.url }],
  });

  // The services start before their servers do.
  const services = await Promise.all(
    SERVICES.map(async (name) => new SupervisedService(name, config, await TcpProxy.to(redis.address))),
  );
  const supervisor = setInterval(() => {
    for (const service of services) service.restartIfEnded();
  }, SUPERVISE_MS);
  await Promise.all([redis, ...brokers].map((server) => server.start()));

  const bus = await openKafka(kafkaSettingsSchema.parse(kafka), connectionOptions({ patient: true }));
  const redisClient = new Redis(redis.port, "127.0.0.1", { maxRetriesPerRequest: null });
  // Redis is killed on purpose, and the client connects again by itself.
  redisClient.on("error", () => {});

  async function close() {
    clearInterval(supervisor);
    await Promise.all(services.map((service) => service.kill()));
    redisClient.disconnect();
    await bus.close();
  }
  const where = ["--config", config, "--redis", `redis://${redis.address}`];
  return { brokers, redis, services, where, bus, redisClient, webhookRequests: webhook.requests, close };
}

/** Waits until every curve is filtered, and no service has a message waiting. */
export async function settle({ where }: Deployment): Promise<void> {
  async function isSettled() {
    const status = await json(["status", ...where]).catch(() => undefined);
    if (status?.curves.length !== CURVES.length) return false;
    return status.curves.every(({ settled }: any) => settled) && hasNoLag(status);
  }
  await until("the pipeline to settle", isSettled, SETTLE_SECONDS);
}
