import { statfsSync } from "node:fs";
import { open, type RootDatabase, type Database as Table } from "lmdb";
import type { Log } from "../../shared/pipeline/ports/service.ts";
import { messageOf, UnavailableError } from "../../shared/util/errors.ts";

/** Address space, not memory. It grows when needed, but each growth leaves the old mapping behind. */
const MAP_BYTES = process.platform === "win32" ? 2 ** 26 : 2 ** 32;
/** Twice the usual size, so that a state with many tenors still shares its page. */
const PAGE_BYTES = 8192;
/** How long bookkeeping waits for a transaction to join before it gets one of its own. */
const DEFERRAL_MS = 10;
/** Less room than a day's commits may need. */
const LEAST_FREE_BYTES = 2 ** 18;
const RETRY_MS = 1000;
/** Longer than the wait between two tries of a service. */
const FAILURE_MEMORY_MS = 10_000;
/** LMDB reports a write that was cut short as an I/O error. */
const FULL_DISK = /no space|file too large|quota|input\/output/i;
const BROKEN_DISK = /read-only file system|MDB_MAP_FULL|MDB_PANIC|cannot allocate memory/i;

interface PendingWrite {
  readonly change: () => unknown;
  readonly resolve: (result: never) => void;
  readonly reject: (error: Error) => void;
}

/** One LMDB file. All the writes of one turn of the event loop share a transaction, and so one flush to disk. */
export class Database {
  readonly #path: string;
  readonly #log: Log;
  readonly #onFailure: ((error: Error) => void) | undefined;
  readonly #root: RootDatabase;
  readonly #deferred = new Map<string, () => void>();
  #pending: PendingWrite[] = [];
  #timer: NodeJS.Timeout | undefined;
  #users = 0;
  #lastOutage: { readonly error: Error; readonly at: number } | undefined;

  /** `onFailure` hears of each change that could not be written. */
  constructor(path: string, log: Log, onFailure?: (error: Error) => void) {
    this.#path = path;
    this.#log = log;
    this.#onFailure = onFailure;
    // Without overlapping sync, a transaction is on disk when it returns, whichever process wrote it.
    this.#root = open({ path, noSubdir: true, overlappingSync: false, mapSize: MAP_BYTES, pageSize: PAGE_BYTES });
  }

  /** Keys are bytes. */
  binaryTable<Value>(name: string, encoding: "string" | "msgpack"): Table<Value, Buffer> {
    return this.#root.openDB({ name, encoding, keyEncoding: "binary" });
  }

  /** Keys are tuples, in their natural order. */
  tupleTable<Value, Key extends (string | number)[]>(name: string): Table<Value, Key> {
    return this.#root.openDB({ name });
  }

  /** Lets the next read see what other processes have written. */
  refresh(): void {
    this.#root.resetReadTxn();
  }

  /** Applies all of a change or none, and resolves once it is on disk. */
  write<Result>(change: () => Result): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#pending.push({ change, resolve, reject });
      if (this.#pending.length === 1) setImmediate(() => this.flush());
    });
  }

  /** Throws if the change cannot be written. A small one may fit a full disk, so the free space and a recent failure count too. */
  probe(change: () => void): void {
    if (this.#lastOutage && performance.now() - this.#lastOutage.at < FAILURE_MEMORY_MS) throw this.#lastOutage.error;
    try {
      const { bavail, bsize } = statfsSync(this.#path);
      if (bavail * bsize < LEAST_FREE_BYTES) throw new Error("No space left on device");
      this.#root.transactionSync(change);
    } catch (cause) {
      throw explain(this.#path, cause);
    }
  }

  /** For bookkeeping whose loss only causes a repeat. A later change of the same name replaces this one. */
  defer(name: string, change: () => void): void {
    this.#deferred.set(name, change);
    this.#timer ??= setTimeout(() => this.flush(), DEFERRAL_MS);
  }

  isDeferred(name: string): boolean {
    return this.#deferred.has(name);
  }

  /** Keeps the file open until the function that it returns is called. The file closes with its last user. */
  retain(): () => Promise<void> {
    this.#users++;
    let isReleased = false;
    return async () => {
      if (isReleased) return;
      isReleased = true;
      this.flush();
      this.#users--;
      if (this.#users > 0) return;

      clearTimeout(this.#timer);
      await this.#root.close();
    };
  }

  /** Writes what is waiting, now. */
  flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;

    const writes = this.#pending;
    this.#pending = [];
    if (writes.length > 0 || this.#deferred.size > 0) this.#commit(writes);

    // Deferred changes remain only if the commit failed.
    if (this.#deferred.size > 0) this.#timer = setTimeout(() => this.flush(), RETRY_MS);
  }

  #commit(writes: readonly PendingWrite[]): void {
    try {
      const results = this.#root.transactionSync(() => {
        for (const change of this.#deferred.values()) change();
        return writes.map((write) => write.change());
      });
      this.#deferred.clear();
      for (const [i, write] of writes.entries()) write.resolve(results[i] as never);
    } catch (cause) {
      this.#recover(writes, cause);
    }
  }

  #recover(writes: readonly PendingWrite[], cause: unknown): void {
    // One bad change must not take the others with it, so each gets a transaction of its own.
    if (writes.length > 1) {
      for (const write of writes) this.#commit([write]);
      return;
    }

    const error = explain(this.#path, cause);
    if (error instanceof UnavailableError) this.#lastOutage = { error, at: performance.now() };
    const [write] = writes;
    if (write) {
      this.#onFailure?.(error);
      write.reject(error);
    } else {
      this.#log.warn({ error: error.message }, "Progress could not be recorded; trying again");
    }
  }
}

function explain(path: string, cause: unknown): Error {
  const reason = messageOf(cause);
  const message = `Cannot write to ${path}: ${reason}`;
  if (FULL_DISK.test(reason)) {
    return new UnavailableError(`${message}. If the disk is full, free some space: nothing stored is lost.`, { cause });
  }
  if (BROKEN_DISK.test(reason)) return new UnavailableError(`${message}. Check the disk and the memory.`, { cause });
  return new Error(message, { cause });
}
