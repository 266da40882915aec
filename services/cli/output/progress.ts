import { SingleBar } from "cli-progress";

export interface ProgressBar {
  update(done: number, total: number): void;
  stop(): void;
}

/** A bar that shows on a terminal only, once the work has begun, and leaves nothing behind. */
export function progressBar(label: string): ProgressBar {
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}% ({value}/{total})`,
    clearOnComplete: true,
    linewrap: true,
  });
  let isStarted = false;
  return {
    update(done, total) {
      if (!process.stderr.isTTY) return;
      if (!isStarted) bar.start(total, done);
      isStarted = true;
      bar.setTotal(total);
      bar.update(done);
    },
    stop: () => bar.stop(),
  };
}
