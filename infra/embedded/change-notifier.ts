import { closeSync, constants, type FSWatcher, openSync, watch, writeSync } from "node:fs";

/** Some file systems, such as a container's shared folders, report no changes. */
const POLL_MS = 500;

/** Wakes the consumers of a data folder, in this process and in others, by way of a file that they watch. */
export class ChangeNotifier {
  readonly #path: string;
  readonly #descriptor: number;
  readonly #waiters = new Set<() => void>();
  #watcher: FSWatcher | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#descriptor = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  }

  /** Wakes the consumers of every process. */
  notifyAll(): void {
    this.notifyThisProcess();
    try {
      writeSync(this.#descriptor, "\n", 0);
    } catch {
      // Other processes will find the messages when they poll.
    }
  }

  notifyThisProcess(): void {
    for (const wake of this.#waiters) wake();
    this.#waiters.clear();
  }

  /** Resolves when there may be something new. */
  nextChange(): Promise<void> {
    if (this.#poll === undefined) this.#listen();
    return new Promise((resolve) => this.#waiters.add(resolve));
  }

  close(): void {
    clearInterval(this.#poll);
    this.#watcher?.close();
    closeSync(this.#descriptor);
  }

  #listen(): void {
    this.#poll = setInterval(() => this.notifyThisProcess(), POLL_MS);
    try {
      this.#watcher = watch(this.#path, () => this.notifyThisProcess());
      this.#watcher.on("error", () => this.#watcher?.close());
    } catch {
      // The system is out of watches; polling remains.
    }
  }
}
