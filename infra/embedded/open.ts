import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Ports } from "../../shared/pipeline/ports/ports.ts";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { InputError } from "../../shared/util/errors.ts";
import { EmbeddedBus } from "./bus.ts";
import { ChangeNotifier } from "./change-notifier.ts";
import { Database } from "./database.ts";
import { unusableFolder } from "./lock.ts";
import { EmbeddedStore } from "./store.ts";

const DATABASE_FILE = "tenorline.mdb";
/** Every process on a data folder watches this file, so its name is part of the stored format. */
const NOTIFIER_FILE = "bell";

interface EmbeddedOptions {
  readonly log: Log;
  /** Makes the data folder if there is none. */
  readonly create: boolean;
  /** Hears of each change that could not be written. */
  readonly onFailure?: ((error: Error) => void) | undefined;
}

/** The bus and the store of a data folder. Several processes may have one open. */
export async function openEmbedded(dataDir: string, { log, create, onFailure }: EmbeddedOptions): Promise<Ports> {
  const path = join(dataDir, DATABASE_FILE);
  if (!create && !existsSync(path)) {
    throw new InputError(`${dataDir} holds no Tenorline data. Start with \`tenorline run\`, or check --data-dir.`);
  }

  try {
    mkdirSync(dataDir, { recursive: true });
    const notifier = new ChangeNotifier(join(dataDir, NOTIFIER_FILE));
    const database = new Database(path, log, onFailure);
    return { bus: new EmbeddedBus(database, notifier, log), store: new EmbeddedStore(database) };
  } catch (error) {
    throw unusableFolder(dataDir, error);
  }
}
