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

export async function medianSeconds(runs: number, work: () => unknown) {
  const timings = [];
  for (let run = 0; run < runs; run++) timings.push(await seconds(work));
  return median(timings);
}

/** Zero once the process has ended. */
export function residentMegabytes(pid: number | undefined) {
  try {
    const kilobytes = execFileSync("ps", ["-o", "rss=", "-p", `${pid}`], { encoding: "utf8" });
    return Number(kilobytes) / 1024;
  } catch {
    return 0;
  }
}

/** Samples the processes' resident sizes. The function that it gives stops that, and gives each one's largest. */
export function watchMemory(pids: readonly (number | undefined)[], everyMilliseconds: number) {
  const largest = pids.map(() => 0);
  const timer = setInterval(() => {
    for (const [k, pid] of pids.entries()) largest[k] = Math.max(largest[k], residentMegabytes(pid));
  }, everyMilliseconds);

  return () => {
    clearInterval(timer);
    return largest;
  };
}

/** A command's time and its largest resident size. */
export async function profileCommand(args: string[]) {
  const { child, output, exited } = start(args);
  const stopWatching = watchMemory([child.pid], 500);
  const took = await seconds(() => exited);
  const [megabytes] = stopWatching();

  if (child.exitCode !== 0) throw new Error(output.stderr);
  return { took, megabytes };
}

/** The sum of a metric's series. */
export async function metricTotal(url: string, name: string) {
  const reply = await fetch(`${url}metrics`);
  const text = await reply.text();
  const series = text.matchAll(new RegExp(`^tenorline_${name}(?:{.*})? (.*)$`, "gm"));
  return total(Array.from(series, ([, value]) => Number(value)));
}

/** The largest resident size so far, which the kernel keeps. */
export function peakMegabytes(pid: number | undefined) {
  const [, kilobytes] = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))!;
  return Number(kilobytes) / 1024;
}

/** User and system time so far. */
export function cpuSeconds(pid: number | undefined) {
  const [, afterName] = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ");
  const [user, system] = afterName.split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

/** Percent of a core that each process uses over the time. From the kernel, since a scrape of /metrics is work too. */
export async function coreShares(pids: readonly (number | undefined)[], overSeconds: number) {
  const before = pids.map(cpuSeconds);
  await sleep(1000 * overSeconds);
  return pids.map((pid, k) => (100 * (cpuSeconds(pid) - before[k])) / overSeconds);
}
