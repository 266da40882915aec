// Connects to one Redis, to the primary that Sentinels name, or to a Cluster.
import { Cluster, Redis, type RedisOptions } from "ioredis";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { firstOf } from "../../shared/util/collections.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { type ConnectOptions, connectTo } from "../net/connecting.ts";
import { withDeadline } from "../net/deadline.ts";
import { tlsOptions } from "../net/tls.ts";
import { addressesOf, type Login, loginOf, serverName } from "./address.ts";
import { writeProbes } from "./checks.ts";
import { replyCodeOf } from "./errors.ts";
import { joinWrites } from "./joined-writes.ts";

/** The wait before the next try to connect, or null for none. */
type ReconnectDelay = (failures: number) => number | null;

/** A primary can vanish without closing its connections, so one that stays silent is given up. */
const TIMEOUTS = { commandTimeout: 30_000, socketTimeout: 15_000 };
const CONNECT_MS = 20_000;
const RECONNECT_MS = { first: 100, longest: 800 };
/** How long a node or a Sentinel may take to say who is master. */
const DISCOVERY_MS = 5000;
/** ioredis goes through every slot each time. A redirection and a failed probe also have a Cluster asked. */
const SLOTS_REFRESH_MS = 60_000;
const FAIL_AT_ONCE = { lazyConnect: true, enableOfflineQueue: false };

/** While Redis is away, commands fail at once. Whoever sent one reads the head again before the next try. */
export function connectRedis(settings: RedisSettings, options: ConnectOptions): Promise<Redis | Cluster> {
  return connectTo(serverName(settings), options, () => connectOnce(settings, options));
}

async function connectOnce(settings: RedisSettings, { log, folder }: ConnectOptions): Promise<Redis | Cluster> {
  // ioredis only restores a connection that was lost. Whether the first is tried again is for `connectTo` to say.
  let hasConnected = false;
  const reconnectDelay = (failures: number) => (hasConnected ? backoff(failures, RECONNECT_MS) : null);
  const client = (settings.cluster ? createCluster : createPrimary)(settings, folder, reconnectDelay);

  let lastError: Error | undefined;
  client.on("error", (error: Error) => {
    const isRepeat = error.message === lastError?.message;
    if (hasConnected && !isRepeat) log.warn({ error: error.message }, "Redis is away");
    lastError = error;
  });
  // A Cluster's own error only says that no node answered.
  let nodeError: Error | undefined;
  client.on("node error", (error: Error) => {
    if (!nodeError || !/Connection is closed/.test(error.message)) nodeError = error;
  });

  try {
    // ioredis waits for ever for a Cluster whose nodes announce no address.
    await withDeadline(client.connect(), CONNECT_MS, "It");
    // A command would fail while its node's connection is being opened.
    if (client instanceof Cluster) await Promise.allSettled(client.nodes("master").map((master) => master.ping()));
    // A first read shows whether this user has access to our keys.
    await client.exists(`${settings.prefix}scopes`);
  } catch (error) {
    client.disconnect();
    // The events give the cause, where the rejection only says that the connection is closed.
    const cause = nodeError ?? lastError ?? error;
    throw wrongKindOfServer(settings, messageOf(cause)) ?? cause;
  }
  hasConnected = true;
  return client;
}

function wrongKindOfServer(settings: RedisSettings, reason: string): InputError | undefined {
  const refuse = (fault: string) => new InputError(`${serverName(settings)} cannot be used: ${fault}`);
  if (reason.startsWith("MOVED")) return refuse("it is a node of a Cluster. Set redis.cluster to true.");
  if (/cluster support disabled/.test(reason)) return refuse("it is not a Cluster. Leave out redis.cluster.");
  if (/No such master/.test(reason)) return refuse("they watch no such primary. Check redis.sentinel.master.");
  if (/unknown command .sentinel/i.test(reason)) return refuse("the address is not a Sentinel's. Check redis.url.");
  if (/unknown command .exists/i.test(reason)) return refuse("it is a Sentinel. Set redis.sentinel.master.");
  return undefined;
}

/** It has no auto-pipelining: ioredis would route each script by its count of keys, and not by its first key. */
function createCluster(settings: RedisSettings, folder: string, reconnectDelay: ReconnectDelay): Cluster {
  const cluster = new Cluster(addressesOf(settings), {
    ...FAIL_AT_ONCE,
    redisOptions: { ...loginOf(settings, folder), ...TIMEOUTS },
    clusterRetryStrategy: reconnectDelay,
    slotsRefreshTimeout: DISCOVERY_MS,
    slotsRefreshInterval: SLOTS_REFRESH_MS,
    // ioredis would connect by number, and a certificate is for the name.
    dnsLookup: (hostname, resolved) => resolved(null, hostname),
  });
  return cluster.on("+node", joinWrites);
}

function createPrimary(settings: RedisSettings, folder: string, reconnectDelay: ReconnectDelay): Redis {
  const login = loginOf(settings, folder);
  const place = sentinelOptions(settings, login, folder, reconnectDelay) ?? firstOf(addressesOf(settings));

  let isLooking = false;
  const client: Redis = new Redis({
    ...login,
    ...place,
    ...TIMEOUTS,
    ...FAIL_AT_ONCE,
    enableAutoPipelining: true,
    retryStrategy: reconnectDelay,
    maxRetriesPerRequest: 0,
    reconnectOnError(error) {
      if (isLooking || !["READONLY", "MASTERDOWN"].includes(replyCodeOf(error))) return false;
      isLooking = true;
      void moveToNewPrimary(client, settings.prefix).finally(() => {
        isLooking = false;
      });
      return false;
    },
  });
  return client;
}

/**
 * After a failover the address leads to the new primary, but an open connection stays with the old one. It is kept
 * until a new one would do better, so that a replica goes on answering reads, and refusing writes with its reason.
 */
async function moveToNewPrimary(client: Redis, prefix: string): Promise<void> {
  const once = { retryStrategy: null, sentinelRetryStrategy: () => null, reconnectOnError: null };
  const trial = client.duplicate({ ...once, failoverDetector: false });
  trial.on("error", () => {});
  try {
    await trial.connect();
    await writeProbes(trial, prefix);
  } catch (error) {
    // A primary that is full, say, is still the one to ask.
    if (trial.status !== "ready" || /READONLY|MASTERDOWN/.test(messageOf(error))) return;
  } finally {
    trial.disconnect();
  }
  if (client.status === "ready") client.disconnect(true);
}

function sentinelOptions(
  settings: RedisSettings,
  login: Login,
  folder: string,
  reconnectDelay: ReconnectDelay,
): RedisOptions | undefined {
  const { sentinel } = settings;
  if (!sentinel) return undefined;
  return {
    name: sentinel.master,
    sentinels: addressesOf(settings),
    sentinelUsername: sentinel.username,
    sentinelPassword: sentinel.password,
    sentinelTLS: sentinel.tls === undefined ? login.tls : tlsOptions(sentinel.tls, folder),
    enableTLSForSentinelMode: login.tls !== undefined,
    sentinelRetryStrategy: reconnectDelay,
    sentinelReconnectStrategy: reconnectDelay,
    sentinelCommandTimeout: DISCOVERY_MS,
    // The old primary takes writes until it hears of the failover, and they are then lost.
    failoverDetector: true,
  };
}
