// Where Redis is, and how to log in there.
import type { ConnectionOptions } from "node:tls";
import type { RedisOptions } from "ioredis";
import type { RedisSettings } from "../../shared/pipeline/config/server-settings.ts";
import { InputError } from "../../shared/util/errors.ts";
import { tlsOptions } from "../net/tls.ts";

const DEFAULT_PORT = { redis: 6379, sentinel: 26_379 };

export interface Address {
  readonly host: string;
  readonly port: number;
}

export type Login = Pick<RedisOptions, "db" | "username" | "password"> & { tls?: ConnectionOptions };

/** The URL's server, and then the further nodes. */
export function addressesOf(settings: RedisSettings): Address[] {
  const urls = [parseUrl(settings.url), ...settings.nodes.map((node) => parseUrl(`redis://${node}`))];
  const defaultPort = settings.sentinel ? DEFAULT_PORT.sentinel : DEFAULT_PORT.redis;
  // A URL has an IPv6 address in brackets.
  return urls.map(({ hostname, port }) => ({
    host: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || defaultPort),
  }));
}

export function serverName(settings: RedisSettings): string {
  const addresses = addressesOf(settings).map(({ host, port }) => `${host}:${port}`);
  const place = settings.sentinel ? `"${settings.sentinel.master}" of the Sentinels at` : "at";
  return `Redis ${place} ${addresses.join(",")}`;
}

/** For the servers that hold the data. */
export function loginOf(settings: RedisSettings, folder: string): Login {
  const url = parseUrl(settings.url);
  const tls = tlsOptions(settings.tls || url.protocol === "rediss:", folder);
  const options: Login = { db: Number(url.pathname.slice(1)) };
  if (settings.cluster && options.db !== 0) {
    throw new InputError("A Redis Cluster has only the database 0. Take the number out of the address.");
  }
  if (url.username) options.username = decodeURIComponent(url.username);
  if (url.password) options.password = decodeURIComponent(url.password);
  if (tls) options.tls = tls;
  return options;
}

function parseUrl(address: string | undefined): URL {
  if (address !== undefined && URL.canParse(address)) {
    const url = new URL(address);
    const isRedis = /^rediss?:$/.test(url.protocol);
    const isDatabaseNumber = /^(\/\d*)?$/.test(url.pathname);
    if (isRedis && isDatabaseNumber) return url;
  }
  throw new InputError("The Redis address must look like redis://host:6379, or rediss://user:password@host:6380/0.");
}
