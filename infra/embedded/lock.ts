// Node has no file locks, but LMDB lists a file's readers and asks the kernel which of them still live.
// So the lock is a read transaction on an empty database, and it ends with its process, however that ends.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { open, type RootDatabase } from "lmdb";
import { InputError, messageOf } from "../../shared/util/errors.ts";

const ATTEMPTS = 4;
const LONGEST_JITTER_MS = 50;

export interface DataDirLock {
  release(): Promise<void>;
}

/** Claims a data folder for one `run`. */
export async function lockDataDir(dir: string): Promise<DataDirLock> {
  const lockFile = createLockFile(dir);

  let [owner] = holders(lockFile);
  for (let attempt = 0; owner === undefined && attempt < ATTEMPTS; attempt++) {
    const lock = tryToClaim(lockFile);
    if (lock) return lock;
    // Two claimed it at once and both withdrew. The one with the shorter wait wins.
    await sleep(Math.random() * LONGEST_JITTER_MS);
    [owner] = holders(lockFile);
  }

  await lockFile.close();
  throw new InputError(
    `${dir} is in use by another \`tenorline run\` (process ${owner ?? "unknown"}). ` +
      "Send it files with `tenorline push`, stop it, or choose another --data-dir.",
  );
}

export async function isDataDirLocked(dir: string): Promise<boolean> {
  if (!existsSync(lockPath(dir))) return false;

  const lockFile = openLockFile(dir);
  const isLocked = holders(lockFile).length > 0;
  await lockFile.close();
  return isLocked;
}

export function unusableFolder(dir: string, error: unknown): InputError {
  return new InputError(
    `${dir} cannot be used as the data folder (${messageOf(error)}). Mend it, or change --data-dir.`,
  );
}

/** Becomes a reader of the file, and stays one only if there is no other. */
function tryToClaim(lockFile: RootDatabase): DataDirLock | undefined {
  const transaction = lockFile.useReadTransaction();
  lockFile.get("claim", { transaction });
  const withdraw = () => {
    transaction.done();
    lockFile.resetReadTxn();
  };

  if (holders(lockFile).length !== 1) {
    withdraw();
    return undefined;
  }
  return {
    async release() {
      withdraw();
      await lockFile.close();
    },
  };
}

/** The ids of the living processes that have a read transaction open. */
function holders(lockFile: RootDatabase): string[] {
  lockFile.readerCheck();
  // Each line of the list is a process, a thread, and a transaction or a dash.
  const readers = String(lockFile.readerList());
  return readers.match(/\d+(?= [\da-f]+ \d+\n)/g) ?? [];
}

function createLockFile(dir: string): RootDatabase {
  try {
    mkdirSync(dir, { recursive: true });
    return openLockFile(dir);
  } catch (error) {
    throw unusableFolder(dir, error);
  }
}

const lockPath = (dir: string) => join(dir, "owner.mdb");
const openLockFile = (dir: string) => open({ path: lockPath(dir), noSubdir: true, overlappingSync: false });
