// kf-ns against statsmodels, and the replay of 35 years in units of one statsmodels fit. It times the built code.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { json, ROOT, scratch } from "../support/cli.ts";
import { references, show, TREASURY } from "../support/real-data.ts";
import { CACHE } from "../support/servers/binaries.ts";
import { typical, watched } from "./measure.ts";

function statsmodels(given: object) {
  const python = join(CACHE, "statsmodels/bin/python");
  if (!existsSync(python)) execFileSync("python3", ["-m", "venv", join(CACHE, "statsmodels")]);
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "statsmodels"]);
  return JSON.parse(
    execFileSync(python, [join(ROOT, "test/bench/peer.py")], { input: JSON.stringify(given), encoding: "utf8" }),
  );
}

export async function run() {
  const built = (path: string) => import(join(ROOT, "dist/shared", `${path}.js`));
  const [{ Likelihood }, { sampleFor }, { modelNamed }] = await Promise.all(
    ["rates/estimation/likelihood", "rates/estimation/sample", "rates/models/registry"].map(built),
  );
  const { args, params, logLikelihood } = references("treasury-2001-2018").find(({ model }) => model === "kf-ns");
  const { dates, tenors, rates } = await json(["convert", ...args]);
  const peer = statsmodels({ tenors, rates, params });
  if (Math.abs(peer.value - logLikelihood) > 0.1) {
    throw new Error(`The peer computes another likelihood: ${peer.value}.`);
  }

  const days = dates.map((date: string, t: number) => ({
    date,
    tenors: tenors.filter((_: number, i: number) => rates[t][i] !== null),
    rates: rates[t].filter((rate: number) => rate !== null),
  }));
  const problem = new Likelihood(modelNamed("kf-ns"), sampleFor(modelNamed("kf-ns"), days, 0.01));
  const point = problem.pointOf(params);
  const likelihood = await typical(2000, () => problem.value(point));
  const gradient = await typical(1000, () => [problem.value(point), problem.gradient()]);
  let fitted = 0;
  const fit = await typical(
    5,
    async () =>
      ({ logLikelihood: fitted } = await json([
        "fit",
        ...args,
        "--model",
        "kf-ns",
        "--effort",
        "quick",
        "--noise-floor",
        "0.01",
      ])),
  );
  const replay = await watched(["run", TREASURY, "--once", "--data-dir", scratch()]);

  show(`work, our seconds, those of statsmodels ${peer.version}, times faster`, [
    ["likelihood", likelihood, peer.likelihood, peer.likelihood / likelihood],
    ["gradient, with the likelihood", gradient, peer.gradient, peer.gradient / gradient],
    [`fit, as a whole command (${fitted.toFixed(1)} against ${peer.fitted.toFixed(1)})`, fit, peer.fit, peer.fit / fit],
  ]);
  show("replay: seconds, statsmodels fits, MB", [[replay.took, replay.took / peer.fit, replay.peak]]);
}
