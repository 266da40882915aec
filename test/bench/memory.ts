// What Redis holds for each day of a curve, with the default models and their weekly refits.
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { openRedis } from "../../infra/redis/store.ts";
import { createClock } from "../../infra/system/clock.ts";
import { readPanel } from "../../shared/index.ts";
import { total } from "../../shared/math/statistics.ts";
import { publishLoad } from "../../shared/pipeline/commands/publish-load.ts";
import { redisSettingsSchema } from "../../shared/pipeline/config/server-settings.ts";
import { lags } from "../../shared/pipeline/consumer/lag.ts";
import type { QuotedCurve } from "../../shared/rates/curves/curve.ts";
import { hasNoLag, until } from "../support/cli.ts";
import { quotes } from "../support/curves.ts";
import { show, TREASURY } from "../support/real-data.ts";
import { connectionOptions } from "../support/servers/shared.ts";
import { type Cluster, openCluster } from "./cluster.ts";

const DEFAULT_MODELS = 3;
const DAYS = 1000;
const SERVICES = ["filter", "estimator", "hedger", "alerter"];
const TABLES = ["states", "versions", "days", "observations", "periods", "alerts"];

async function usedMemory(redis: Redis) {
  const [, bytes] = /used_memory:(\d+)/.exec(await redis.info("memory"))!;
  return Number(bytes);
}

/** The bytes of each table's keys, and those that Redis frees when all the deployment's keys are deleted. */
async function weigh({ url, prefix }: Cluster["servers"]["redis"]) {
  const redis = new Redis(url);
  const keys = await redis.keys(`${prefix}*`);
  const sizes = await Promise.all(keys.map((key) => redis.memory("USAGE", key, "SAMPLES", 0)));
  const ofTable = (table: string) => total(keys.map((key, i) => (key.endsWith(`:${table}`) ? Number(sizes[i]) : 0)));

  const before = await usedMemory(redis);
  await redis.del(keys);
  const freed = before - (await usedMemory(redis));
  redis.disconnect();
  return { freed: Math.max(freed, total(sizes.map(Number))), byTable: TABLES.map(ofTable) };
}

/** Sends the days to one curve, in loads of so many. Each load is filtered before the next is sent. */
async function measure(name: string, days: readonly QuotedCurve[], daysPerLoad: number) {
  const cluster = await openCluster({});
  const { bus } = cluster;
  const options = connectionOptions({ patient: false });
  const store = await openRedis(redisSettingsSchema.parse(cluster.servers.redis), options);
  const context = { bus, store, clock: createClock(options.log) };
  const services = await Promise.all(SERVICES.map((service) => cluster.startService(service)));

  for (let sent = daysPerLoad; sent <= days.length; sent += daysPerLoad) {
    await publishLoad(context, { curve: "usd", source: "quotes.csv", curves: days.slice(sent - daysPerLoad, sent) });
    while (total(Object.values(await bus.ends(["states"]))) < DEFAULT_MODELS * sent) await sleep(5);
  }
  await until("the consumers", async () => hasNoLag({ lag: await lags(bus) }));
  await Promise.all(services.map((service) => service.stop()));
  await Promise.all([bus.close(), store.close()]);

  const { freed, byTable } = await weigh(cluster.servers.redis);
  const perDay = [freed, ...byTable, freed - total(byTable)].map((bytes) => Math.round(bytes / days.length));
  return [name, days.length, ...perDay];
}

export async function run() {
  const rows = [await measure("simulated, in one load", quotes(DAYS), DAYS)];
  if (existsSync(TREASURY)) {
    const { curves } = await readPanel(readFileSync(TREASURY));
    rows.push(await measure("Treasury, in one load", curves.slice(-DAYS), DAYS));
    rows.push(await measure("Treasury, a day at a time", curves.slice(-DAYS), 1));
  }
  show(`curve, days, bytes of Redis a curve-day, and of those: ${TABLES.join(", ")}, the rest`, rows);
}
