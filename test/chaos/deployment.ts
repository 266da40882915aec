// Real services on real servers, with a supervisor that starts a service again when it ends.
import { openKafka } from "../../infra/kafka/bus.ts";
import { openRedis } from "../../infra/redis/store.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { file, hasNoLag, json, type Running, start, tenorline, until } from "../support/cli.ts";
import { serve } from "../support/http.ts";
import { TcpProxy } from "../support/proxy.ts";
import { freePort, kafkaServers } from "../support/servers/local.ts";
import { RedisPair } from "../support/servers/redis-groups.ts";
import { connectionOptions } from "../support/servers/shared.ts";
import { CURVES } from "./stream.ts";

const SERVICES = ["filter", "filter", "estimator", "hedger", "alerter", "api"];
const SUPERVISE_MS = 100;
const SETTLE_SECONDS = 400;

/** A service's process. It reaches Redis through a proxy of its own, so that a fault can hit it alone. */
export class SupervisedService {
  readonly name: string;
  readonly proxy: TcpProxy;
  readonly url: string;
  /** The last line that each failed process wrote. */
  readonly failures: string[] = [];
  readonly #args: string[];
  running: Running;
  /** While this is set, the supervisor leaves the service down. */
  isHeldDown = false;
  isFrozen = false;

  constructor(name: string, config: string, proxy: TcpProxy, port: number) {
    this.name = name;
    this.proxy = proxy;
    this.url = `http://127.0.0.1:${port}`;
    this.#args = ["service", name, "--config", config, "--redis", `redis://${proxy.address}`, "--port", `${port}`];
    this.running = start(this.#args);
  }

  restartIfEnded(): void {
    const { child, output } = this.running;
    const hasEnded = child.exitCode !== null || child.signalCode !== null;
    if (!hasEnded || this.isHeldDown) return;

    if (child.exitCode) this.failures.push(`${this.name}: ${output.stderr.trim().split("\n").at(-1)}`);
    this.running = start(this.#args);
  }

  freeze(): void {
    this.isFrozen = true;
    this.running.child.kill("SIGSTOP");
  }

  thaw(): void {
    this.isFrozen = false;
    this.running.child.kill("SIGCONT");
  }

  kill() {
    return this.running.stop("SIGKILL");
  }
}

export type Deployment = Awaited<ReturnType<typeof startDeployment>>;

export async function startDeployment(settings: object, brokerCount: number) {
  const [brokers, redis, webhook] = await Promise.all([
    kafkaServers(brokerCount),
    RedisPair.start(),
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

  // The services start before Kafka does.
  const services: SupervisedService[] = [];
  for (const name of SERVICES) {
    services.push(new SupervisedService(name, config, await TcpProxy.to(redis.proxy.address), await freePort()));
  }
  const supervisor = setInterval(() => {
    for (const service of services) service.restartIfEnded();
  }, SUPERVISE_MS);
  await Promise.all(brokers.map((server) => server.start()));

  const options = connectionOptions({ patient: true });
  const openBus = () => openKafka(kafkaSettingsSchema.parse(kafka), options);
  const deployment = {
    brokers,
    redis,
    services,
    /** The flags with which a command reaches it. */
    where: ["--config", config, "--redis", redis.url],
    /** The harness's own connections. */
    bus: await openBus(),
    store: await openRedis(redisSettingsSchema.parse({ url: redis.url }), options),
    /** What the alerter has sent to its webhook. */
    webhookRequests: webhook.requests,
    /** What brokers that have since been replaced held. */
    lostMessages: { states: [] as any[], hedges: [] as any[], alerts: [] as any[] },

    /** Empty brokers take the place of the old ones, at the same addresses. */
    async replaceBrokers() {
      await Promise.all(brokers.map((broker) => broker.kill()));
      await deployment.bus.close();
      for (const broker of brokers) broker.wipe();
      await Promise.all(brokers.map((broker) => broker.start()));
      deployment.bus = await openBus();
    },

    async close() {
      clearInterval(supervisor);
      await Promise.all(services.map((service) => service.kill()));
      await Promise.all([deployment.bus.close(), deployment.store.close()]);
    },
  };
  return deployment;
}

/** Runs a command until it succeeds, or fails with a message that `isDone` accepts. Resolves with what it printed. */
export function insist({ where }: Deployment, args: string[], isDone?: RegExp): Promise<string> {
  let complaint = "";
  async function attempt() {
    const { status, stdout, stderr } = await tenorline([...args, ...where]);
    complaint = stderr;
    return status === 0 || isDone?.test(stderr) ? stdout || stderr : "";
  }
  return until(args.join(" "), attempt, SETTLE_SECONDS).catch((error) => {
    throw new Error(`${error.message}\n${complaint}`);
  });
}

/** Does the work with every service held down. */
export async function withServicesDown({ services }: Deployment, work: () => Promise<unknown>): Promise<void> {
  for (const service of services) service.isHeldDown = true;
  await Promise.all(services.map((service) => service.kill()));
  await work();
  for (const service of services) service.isHeldDown = false;
}

/** Waits until every curve is filtered, no service has a message waiting, and nothing is red. */
export async function settle({ where }: Deployment): Promise<void> {
  async function isSettled() {
    const status = await json(["status", ...where]).catch(() => undefined);
    if (status?.curves.length !== CURVES.length) return false;
    return status.curves.every(({ settled }: any) => settled) && hasNoLag(status) && status.problems.length === 0;
  }
  await until("the pipeline to settle", isSettled, SETTLE_SECONDS);
}
