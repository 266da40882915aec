import { Cluster, Redis, type RedisOptions } from "ioredis";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { backoff } from "../../shared/util/backoff.ts";
import { InputError } from "../../shared/util/errors.ts";
import { type ConnectOptions, connectTo } from "../net/connecting.ts";
import { tlsOptions } from "../net/tls.ts";
import { replyCodeOf } from "./errors.ts";

export type Client = Redis | Cluster;
type ServerOptions = RedisOptions & { host: string; port: number };

const DEFAULT_PORT = 6379;
const COMMAND_TIMEOUT_MS = 30_000;
const RECONNECT_MS = { first: 100, longest: 800 };

/** While Redis is away, commands fail at once. Whoever sent one reads the head again before the next try. */
export function connectRedis(settings: RedisSettings, options: ConnectOptions): Promise<Client> {
  const server = serverOptions(settings, options.folder);
  return connectTo(serverName(settings), options, () => connectOnce(settings, server, options.log));
}

export function serverName(settings: RedisSettings): string {
  const { hostname, port } = parseAddress(settings.url);
  return `Redis at ${hostname}:${port || DEFAULT_PORT}`;
}

async function connectOnce(settings: RedisSettings, server: ServerOptions, log: Log): Promise<Client> {
  // ioredis only restores a connection that was lost. Whether the first is tried again is for `connectTo` to say.
  let hasConnected = false;
  const reconnectDelay = (failures: number) => (hasConnected ? backoff(failures, RECONNECT_MS) : null);
  const client = createClient(settings, server, reconnectDelay);

  let lastError: Error | undefined;
  client.on("error", (error: Error) => {
    const isRepeat = error.message === lastError?.message;
    if (hasConnected && !isRepeat) log.warn({ error: error.message }, "Redis is away");
    lastError = error;
  });

  try {
    await client.connect();
    // A first read shows whether this user has access to our keys.
    await client.exists(`${settings.prefix}scopes`);
  } catch (error) {
    client.disconnect();
    // The event gives the cause, where the rejection only says that the connection is closed.
    throw lastError ?? error;
  }
  hasConnected = true;
  return client;
}

function createClient(
  settings: RedisSettings,
  server: ServerOptions,
  reconnectDelay: (failures: number) => number | null,
): Client {
  const common = { lazyConnect: true, enableOfflineQueue: false };
  if (!settings.cluster) {
    return new Redis({
      ...server,
      ...common,
      enableAutoPipelining: true,
      retryStrategy: reconnectDelay,
      maxRetriesPerRequest: 0,
      // After a failover the address leads to the new primary, but an open connection stays with the old one.
      reconnectOnError: (error) => replyCodeOf(error) === "READONLY",
    });
  }

  // No auto-pipelining here: ioredis would route each script by its count of keys, and not by its first key.
  const { host, port, ...redisOptions } = server;
  return new Cluster([{ host, port }], { ...common, clusterRetryStrategy: reconnectDelay, redisOptions });
}

function serverOptions(settings: RedisSettings, folder: string): ServerOptions {
  const url = parseAddress(settings.url);
  const tls = tlsOptions(settings.tls || url.protocol === "rediss:", folder);
  const options: ServerOptions = {
    // A URL has an IPv6 address in brackets.
    host: url.hostname.replace(/^\[|\]$/g, ""),
    port: Number(url.port || DEFAULT_PORT),
    db: Number(url.pathname.slice(1)),
    commandTimeout: COMMAND_TIMEOUT_MS,
  };
  if (url.username) options.username = decodeURIComponent(url.username);
  if (url.password) options.password = decodeURIComponent(url.password);
  if (tls) options.tls = tls;
  return options;
}

function parseAddress(address: string | undefined): URL {
  if (address !== undefined && URL.canParse(address)) {
    const url = new URL(address);
    const isRedis = /^rediss?:$/.test(url.protocol);
    const isDatabaseNumber = /^(\/\d*)?$/.test(url.pathname);
    if (isRedis && isDatabaseNumber) return url;
  }
  throw new InputError("The Redis address must look like redis://host:6379, or rediss://user:password@host:6380/0.");
}
