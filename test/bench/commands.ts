// What a user waits for, beside an empty Node process.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, succeed } from "../support/cli.ts";
import { GSW, references, show, TREASURY } from "../support/real-data.ts";
import { medianSeconds } from "./measure.ts";

const commandSeconds = (runs: number, args: string[]) => medianSeconds(runs, () => succeed(args));

async function secondsPerMegabyteRead() {
  const { readPanel } = await import(join(ROOT, "dist/shared/index.js"));
  const table = readFileSync(GSW);
  const took = await medianSeconds(5, () => readPanel(table));
  return (took * 2 ** 20) / table.length;
}

export async function run() {
  const [{ args: panel }] = references("treasury-2005-2008");
  const fit = ["fit", ...panel, "--model", "ekf-ns"];
  const book = ["--liability", "30Y", "--instruments", "1,2,3,5,7,10"];
  const backtest = ["backtest", TREASURY, "--from", "2006-02-09", ...book];
  const minVarianceOnly = [...backtest, "--strategies", "min-variance"];

  const emptyProcess = await medianSeconds(9, () => execFileSync(process.execPath, ["-e", ""]));
  const timings = {
    "an empty Node process": emptyProcess,
    "--help": await commandSeconds(9, ["--help"]),
    "reading 1 MB of CSV": await secondsPerMegabyteRead(),
    "fit of ekf-ns on 1,000 days, quick": await commandSeconds(3, [...fit, "--effort", "quick"]),
    "the same, normal": await commandSeconds(3, [...fit, "--effort", "normal"]),
    "backtest of 19 years, min-variance and the baselines": await commandSeconds(3, minVarianceOnly),
  };
  const rows = Object.entries(timings).map(([name, took]) => [name, took, took / emptyProcess]);
  show("work, seconds, empty processes", rows);
}
