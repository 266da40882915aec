import type { DataDirLock } from "../../../infra/embedded/lock.ts";
import type { Config } from "../../../shared/pipeline/config/config.ts";
import type { KafkaSettings, RedisSettings } from "../../../shared/pipeline/config/server-settings.ts";

type Deployment =
  | { readonly kind: "embedded"; readonly dataDir: string }
  | { readonly kind: "distributed"; readonly kafka: KafkaSettings; readonly redis: RedisSettings };

/** `loadConfig` has settled on one of the two. */
export function deploymentOf({ kafka, redis, dataDir }: Config): Deployment {
  if (kafka && redis) return { kind: "distributed", kafka, redis };
  if (dataDir === undefined) throw new Error("The configuration names neither servers nor a data folder.");
  return { kind: "embedded", dataDir };
}

/** Claims the data folder, where there is one. LMDB is loaded only then. */
export async function lockIfEmbedded(config: Config): Promise<DataDirLock | undefined> {
  const deployment = deploymentOf(config);
  if (deployment.kind !== "embedded") return undefined;

  const { lockDataDir } = await import("../../../infra/embedded/lock.ts");
  return lockDataDir(deployment.dataDir);
}
