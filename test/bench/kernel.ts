// kf-ns against statsmodels, and the replay of 35 years in units of one statsmodels fit. It times the built code.
import { join } from "node:path";
import { json, ROOT, scratch } from "../support/cli.ts";
import { references, show, TREASURY } from "../support/real-data.ts";
import { medianSeconds, profileCommand } from "./measure.ts";
import { runPeer } from "./python.ts";

const NOISE_FLOOR = 0.01;

/** Each day with the tenors that it quotes. */
function daysOf({ dates, tenors, rates }: any) {
  return dates.map((date: string, t: number) => {
    const isQuoted = (_: unknown, i: number) => rates[t][i] !== null;
    return { date, tenors: tenors.filter(isQuoted), rates: rates[t].filter(isQuoted) };
  });
}

async function timeKernel(panel: object, params: object) {
  const built = (path: string) => import(join(ROOT, "dist/shared/rates", path));
  const { Likelihood } = await built("estimation/likelihood.js");
  const { sampleFor } = await built("estimation/sample.js");
  const { modelNamed } = await built("models/registry.js");

  const model = modelNamed("kf-ns");
  const objective = new Likelihood(model, sampleFor(model, daysOf(panel), NOISE_FLOOR));
  const point = objective.pointOf(params);
  // A copy, since the kernel remembers its last points. Only one of its two lanes is counted.
  const likelihood = await medianSeconds(2000, () => objective.value([...point]));
  const gradient = await medianSeconds(1000, () => objective.gradients([[...point], point]));
  return { likelihood, gradient };
}

async function timeFit(panelArgs: string[]) {
  const command = ["fit", ...panelArgs, "--model", "kf-ns", "--effort", "quick", "--noise-floor", `${NOISE_FLOOR}`];
  let logLikelihood = 0;
  const took = await medianSeconds(5, async () => {
    const fitted = await json(command);
    logLikelihood = fitted.logLikelihood;
  });
  return { took, logLikelihood };
}

const compared = (work: string, ours: number, theirs: number) => [work, ours, theirs, theirs / ours];

export async function run() {
  const { args, params, logLikelihood } = references("treasury-2001-2018").find(({ model }) => model === "kf-ns");
  const panel = await json(["convert", ...args]);
  const peer = runPeer("peer.py", "statsmodels", { tenors: panel.tenors, rates: panel.rates, params });
  if (Math.abs(peer.value - logLikelihood) > 0.1) {
    throw new Error(`The peer computes another likelihood: ${peer.value}.`);
  }

  const kernel = await timeKernel(panel, params);
  const fit = await timeFit(args);
  const replay = await profileCommand(["run", TREASURY, "--once", "--data-dir", scratch()]);

  const optima = `${fit.logLikelihood.toFixed(1)} against ${peer.fitted.toFixed(1)}`;
  show(`work, our seconds, those of statsmodels ${peer.version}, times faster`, [
    compared("likelihood", kernel.likelihood, peer.likelihood),
    compared("gradient, with the likelihood", kernel.gradient, peer.gradient),
    compared(`fit, as a whole command (${optima})`, fit.took, peer.fit),
  ]);
  show("replay: seconds, statsmodels fits, MB", [[replay.took, replay.took / peer.fit, replay.megabytes]]);
}
