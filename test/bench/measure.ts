import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { median, total } from "../../shared/math/statistics.ts";
import { start } from "../support/cli.ts";

export async function seconds(work: () => unknown) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export async function timings(count: number, work: (k: number) => unknown) {
  const all = [];
  for (let k = 0; k < count; k++) all.push(await seconds(() => work(k)));
  return all;
}

export const typical = async (count: number, work: () => unknown) => median(await timings(count, work));

/** Resident, of a process that is still running. */
export function megabytes(pid: number | undefined) {
  try {
    return Number(execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" })) / 1024;
  } catch {
    return 0;
  }
}

/** A command's time and its largest resident size. */
export async function watched(args: string[]) {
  const { child, exited } = start(args);
  let peak = 0;
  const timer = setInterval(() => (peak = Math.max(peak, megabytes(child.pid))), 500);
  const took = await seconds(() => exited);
  clearInterval(timer);
  if (child.exitCode !== 0) throw new Error((await exited).stderr);
  return { took, peak };
}

/** The sum of a metric's series. */
export async function metric(url: string, name: string) {
  const text = await (await fetch(`${url}metrics`)).text();
  return Array.from(text.matchAll(new RegExp(`^tenorline_${name}(?:{.*})? (.*)$`, "gm"))).reduce(
    (sum, match) => sum + Number(match[1]),
    0,
  );
}

/** Percent of a core that each process uses over the time. From the kernel, since a scrape of /metrics is work too. */
export async function coreShares(pids: readonly (number | undefined)[], overSeconds: number) {
  // utime and stime, in hundredths of a second.
  const ticks = (pid?: number) =>
    total(readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13).map(Number));
  const before = pids.map(ticks);
  await sleep(1000 * overSeconds);
  return pids.map((pid, k) => (ticks(pid) - before[k]) / overSeconds);
}
