import { Cluster, Redis, type RedisOptions } from "ioredis";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import { type Connecting, connectTo } from "../net/connecting.ts";
import { backoff } from "../net/delivery.ts";
import { tlsOptions } from "../net/tls.ts";

export type Client = Redis | Cluster;

const COMMAND_TIMEOUT_MS = 30_000;

function optionsOf({ url = "", tls }: RedisSettings, folder: string): RedisOptions & { host: string; port: number } {
  const address = URL.canParse(url) ? new URL(url) : undefined;
  if (!address || !/^rediss?:$/.test(address.protocol) || !/^(\/\d*)?$/.test(address.pathname)) {
    throw new InputError("The Redis address must look like redis://host:6379, or rediss://user:password@host:6380/0.");
  }
  const secure = tlsOptions(tls || address.protocol === "rediss:", folder);
  return {
    host: address.hostname.replace(/^\[|\]$/g, ""),
    port: Number(address.port || 6379),
    db: Number(address.pathname.slice(1)),
    ...(address.username && { username: decodeURIComponent(address.username) }),
    ...(address.password && { password: decodeURIComponent(address.password) }),
    ...(secure && { tls: secure }),
    commandTimeout: COMMAND_TIMEOUT_MS,
  };
}

/** While Redis is away, commands fail at once. Whoever sent one reads the head again before the next try. */
export function connectRedis(settings: RedisSettings, connecting: Connecting): Promise<Client> {
  const { host, port, ...options } = optionsOf(settings, connecting.folder);
  const common = { lazyConnect: true, enableOfflineQueue: false, enableAutoPipelining: true };
  return connectTo(`Redis at ${host}:${port}`, connecting, async () => {
    let isConnected = false;
    let cause: Error | undefined;
    const retry = (failures: number) => (isConnected ? backoff(Math.min(failures, 4)) : null);
    const client = settings.cluster
      ? new Cluster([{ host, port }], { ...common, clusterRetryStrategy: retry, redisOptions: options })
      : new Redis({ host, port, ...options, ...common, retryStrategy: retry, maxRetriesPerRequest: 0 });
    client.on("error", (error: Error) => {
      if (isConnected && error.message !== cause?.message) {
        connecting.log.warn({ error: error.message }, "Redis is away");
      }
      cause = error;
    });
    try {
      await client.connect();
      await client.exists(`${settings.prefix}scopes`);
    } catch (error) {
      client.disconnect();
      throw cause ?? error;
    }
    isConnected = true;
    return client;
  });
}
