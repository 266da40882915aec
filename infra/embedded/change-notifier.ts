import { closeSync, constants, type FSWatcher, openSync, watch, writeSync } from "node:fs";

/** Some file systems, such as a container's shared folders, report no changes. */
const POLL_MS = 500;

/** Wakes the consumers of a data folder, in this process and in others, by way of a file that they watch. */
export class ChangeNotifier {
  readonly #path: string;
  readonly #file: number;
  readonly #sleepers = new Set<() => void>();
  #watcher: FSWatcher | undefined;
  #poll: NodeJS.Timeout | undefined;

  constructor(path: string) {
    this.#path = path;
    this.#file = openSync(path, constants.O_WRONLY | constants.O_CREAT);
  }

  ring(): void {
    this.wake();
    try {
      writeSync(this.#file, "\n", 0);
    } catch {
      // The others will find the messages when they poll.
    }
  }

  /** Wakes this process only. */
  wake(): void {
    for (const sleeper of this.#sleepers) sleeper();
    this.#sleepers.clear();
  }

  /** Resolves when there may be something new. */
  next(): Promise<void> {
    if (this.#poll === undefined) this.#listen();
    return new Promise((resolve) => this.#sleepers.add(resolve));
  }

  close(): void {
    clearInterval(this.#poll);
    this.#watcher?.close();
    closeSync(this.#file);
  }

  #listen(): void {
    this.#poll = setInterval(() => this.wake(), POLL_MS);
    try {
      this.#watcher = watch(this.#path, () => this.wake()).on("error", () => this.#watcher?.close());
    } catch {
      // The system is out of watches; polling remains.
    }
  }
}
