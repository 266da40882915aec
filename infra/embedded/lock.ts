// Node has no file locks, but LMDB lists a file's readers and asks the kernel which of them still live.
// So the lock is a read transaction on an empty database, and it ends with its process, however that ends.
import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { open, type RootDatabase } from "lmdb";
import { InputError, messageOf } from "../../shared/util/errors.ts";

const ATTEMPTS = 4;

const lockPath = (dir: string) => join(dir, "owner.mdb");
const openLock = (dir: string) => open({ path: lockPath(dir), noSubdir: true, overlappingSync: false });

export const unusableFolder = (dir: string, error: unknown) =>
  new InputError(`${dir} cannot be used as the data folder (${messageOf(error)}). Mend it, or change --data-dir.`);

/** The process ids. Each line of the list is a process, a thread, and a transaction or a dash. */
function holders(lock: RootDatabase): string[] {
  lock.readerCheck();
  return Array.from(String(lock.readerList()).matchAll(/(\d+) [\da-f]+ \d+\n/g), ([, pid]) => pid!);
}

/** Claims a data folder for one `run`. */
export async function lockDataDir(dir: string): Promise<{ release(): Promise<void> }> {
  let lock: RootDatabase;
  try {
    mkdirSync(dir, { recursive: true });
    lock = openLock(dir);
  } catch (error) {
    throw unusableFolder(dir, error);
  }
  let owner = holders(lock)[0];
  for (let attempt = 0; owner === undefined && attempt < ATTEMPTS; attempt++) {
    const claim = lock.useReadTransaction();
    lock.get("claim", { transaction: claim });
    const withdraw = () => {
      claim.done();
      lock.resetReadTxn();
    };
    if (holders(lock).length === 1) {
      return {
        async release() {
          withdraw();
          await lock.close();
        },
      };
    }
    // Two claimed it at once. Both step back, and the quicker one wins.
    withdraw();
    await sleep(Math.random() * 50);
    owner = holders(lock)[0];
  }
  await lock.close();
  throw new InputError(
    `${dir} is in use by another \`tenorline run\` (process ${owner ?? "unknown"}). ` +
      "Send it files with `tenorline push`, stop it, or choose another --data-dir.",
  );
}

export async function isDataDirLocked(dir: string): Promise<boolean> {
  if (!existsSync(lockPath(dir))) return false;
  const lock = openLock(dir);
  const isLocked = holders(lock).length > 0;
  await lock.close();
  return isLocked;
}
