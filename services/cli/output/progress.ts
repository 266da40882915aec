import { createRequire } from "node:module";

export interface ProgressBar {
  update(done: number, total: number): void;
  stop(): void;
}

const NO_BAR: ProgressBar = { update() {}, stop() {} };

/** A bar that shows on a terminal only, once the work has begun, and leaves nothing behind. */
export function progressBar(label: string): ProgressBar {
  if (!process.stderr.isTTY) return NO_BAR;
  const { SingleBar }: typeof import("cli-progress") = createRequire(import.meta.url)("cli-progress");
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}% ({value}/{total})`,
    clearOnComplete: true,
    linewrap: true,
  });
  let isStarted = false;
  return {
    update(done, total) {
      if (!isStarted) bar.start(total, done);
      isStarted = true;
      bar.setTotal(total);
      bar.update(done);
    },
    stop: () => bar.stop(),
  };
}
