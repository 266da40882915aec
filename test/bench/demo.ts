// How long after `npm start` the demo has something to look at.
import { setTimeout as sleep } from "node:timers/promises";
import { median } from "../../shared/math/statistics.ts";
import { scratch, start } from "../support/cli.ts";
import { show } from "../support/real-data.ts";

const RUNS = 5;
const POLL_MS = 50;
const PATIENCE_SECONDS = 120;

/** Seconds from the start of the process, by what could be seen then. */
async function milestones(cwd: string): Promise<Record<string, number>> {
  const began = performance.now();
  const elapsed = () => (performance.now() - began) / 1000;
  const running = start(["run", "--port", "0"], { cwd });
  const address = () => /Dashboard: (\S+)/.exec(running.output.stdout)?.[1];
  const read = async (path: string): Promise<any> => (await fetch(`${address()}v1/${path}`)).json();

  async function secondsUntil(isSeen: () => unknown): Promise<number> {
    while (!(await isSeen())) {
      if (elapsed() > PATIENCE_SECONDS) throw new Error(`The demo is stuck:\n${running.output.stderr}`);
      await sleep(POLL_MS);
    }
    return elapsed();
  }
  async function filteredDate(): Promise<string | undefined> {
    const [curve] = (await read("curves")).items;
    return curve?.status === "final" ? curve.lastDate : undefined;
  }

  const served = await secondsUntil(async () => address() && (await fetch(address()!)).ok);
  const filtered = await secondsUntil(filteredDate);
  const date = (await filteredDate())!;
  const listed = await secondsUntil(async () => (await read("curves/demo/books/demo pension/trades")).date >= date);
  const complete = await secondsUntil(() => running.output.stdout.includes("demo-eur (simulated)"));
  await running.stop();
  return {
    "the dashboard is served": served,
    "the recent day is filtered": filtered,
    "the book has that day's list": listed,
    "the papers' models and the euro curve are there": complete,
  };
}

export async function run() {
  const first: Record<string, number>[] = [];
  const again: Record<string, number>[] = [];
  for (let i = 0; i < RUNS; i++) {
    const cwd = scratch();
    first.push(await milestones(cwd));
    again.push(await milestones(cwd));
  }
  const rows = Object.keys(first[0]).map((name) => [
    name,
    ...[first, again].map((runs) => median(runs.map((times) => times[name]))),
  ]);
  show("until, seconds in a new folder, seconds at a second start", rows);
}
