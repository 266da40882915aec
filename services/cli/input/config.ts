// The configuration file, with the flags and the environment on top.
import { resolve } from "node:path";
import { apiSettingsSchema } from "../../../shared/pipeline/config/api-settings.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import { kafkaSettingsSchema, redisSettingsSchema } from "../../../shared/pipeline/config/server-settings.ts";
import { firstOf } from "../../../shared/util/collections.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { ListenFlags, PipelineFlags } from "../options/flags.ts";
import { readConfigFile } from "./config-file.ts";

const DEFAULT_DATA_DIR = ".tenorline";

export async function loadConfig(flags: PipelineFlags & ListenFlags): Promise<Config> {
  const config = await readConfigFile(flags.config);
  const api = apiSettings(config, flags);
  return { ...config, api, ...storageSettings(config, flags) };
}

/** Tokens come from the environment and not from flags, which other users of the machine can see. */
function apiSettings({ api }: Config, flags: ListenFlags): Config["api"] {
  const result = apiSettingsSchema.safeParse({
    ...api,
    host: flags.host ?? api.host,
    port: flags.port ?? api.port,
    publicUrl: process.env.TENORLINE_PUBLIC_URL || api.publicUrl,
    writeToken: process.env.TENORLINE_TOKEN || api.writeToken,
    readToken: process.env.TENORLINE_READ_TOKEN || api.readToken,
  });
  if (result.success) return result.data;

  const { path, message } = firstOf(result.error.issues);
  const variable = path.includes("publicUrl") ? "TENORLINE_PUBLIC_URL" : "TENORLINE_TOKEN or TENORLINE_READ_TOKEN";
  throw new InputError(`${variable}: ${message}.`);
}

/** Either Kafka with Redis, or a data folder. */
function storageSettings(config: Config, flags: PipelineFlags): Pick<Config, "dataDir" | "kafka" | "redis"> {
  const embeddedIn = (dataDir: string) => ({ dataDir, kafka: undefined, redis: undefined });
  if (flags.dataDir && (flags.kafka || flags.redis)) {
    throw new InputError("Give either --data-dir, or --kafka with --redis. Check the TENORLINE_ variables too.");
  }
  if (flags.dataDir) return embeddedIn(resolve(flags.dataDir));

  const kafka = { ...kafkaSettingsSchema.parse({}), ...config.kafka };
  const redis = { ...redisSettingsSchema.parse({}), ...config.redis };
  if (flags.kafka) kafka.brokers = flags.kafka;
  if (flags.redis) redis.url = flags.redis;

  const hasKafka = kafka.brokers.length > 0;
  if (hasKafka && redis.url) return { kafka, redis };
  if (hasKafka || redis.url) {
    throw new InputError("Kafka and Redis work together. Give both --kafka and --redis, or neither.");
  }
  return embeddedIn(config.dataDir === undefined ? resolve(DEFAULT_DATA_DIR) : resolve(config.folder, config.dataDir));
}
