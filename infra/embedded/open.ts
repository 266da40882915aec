import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Bus, Store } from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { InputError } from "../../shared/util/errors.ts";
import { EmbeddedBus } from "./bus.ts";
import { ChangeNotifier } from "./change-notifier.ts";
import { Database } from "./database.ts";
import { unusableFolder } from "./lock.ts";
import { EmbeddedStore } from "./store.ts";

/** The bus and the store of a data folder. Several processes may have one open. */
export async function openEmbedded(
  dataDir: string,
  { log, create, onFailure }: { log: Log; create: boolean; onFailure?: ((error: Error) => void) | undefined },
): Promise<{ bus: Bus; store: Store }> {
  const path = join(dataDir, "tenorline.mdb");
  if (!create && !existsSync(path)) {
    throw new InputError(`${dataDir} holds no Tenorline data. Start with \`tenorline run\`, or check --data-dir.`);
  }
  try {
    mkdirSync(dataDir, { recursive: true });
    const bell = new ChangeNotifier(join(dataDir, "bell"));
    const database = new Database(path, log, onFailure);
    return { bus: new EmbeddedBus(database, bell, log), store: new EmbeddedStore(database) };
  } catch (error) {
    throw unusableFolder(dataDir, error);
  }
}
