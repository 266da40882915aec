// Fits against statsmodels and arch, and long runs in units of one statsmodels fit. It times the built code.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { rateAt, tenorsOf } from "../../shared/rates/curves/curve.ts";
import { json, ROOT, scratch, succeed } from "../support/cli.ts";
import { references, show, TREASURY } from "../support/real-data.ts";
import { medianSeconds, profileCommand, seconds } from "./measure.ts";
import { runPeer } from "./python.ts";

const NOISE_FLOOR = 0.01;
/** Every strategy, with weekly refits of one model. */
const BACKTEST = ["backtest", TREASURY, "--from", "2006-02-09", "--liability", "30Y", "--instruments", "1,2,3,5,7,10"];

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
  const took = await medianSeconds(9, async () => {
    const fitted = await json(command);
    logLikelihood = fitted.logLikelihood;
  });
  return { took, logLikelihood };
}

/** The last 1,000 days of the Treasury's file, which have 13 tenors. */
async function compareGasCurve() {
  const { bootstrap, fit, readPanel } = await import(join(ROOT, "dist/shared/index.js"));
  const { curves } = await readPanel(readFileSync(TREASURY));
  const quotes = curves.slice(-1000);
  const tenors = tenorsOf(quotes);
  const rates = quotes.map((day: any) => tenors.map((tenor) => rateAt(day, tenor)));
  const peer = runPeer("arch_peer.py", "arch", { rates });

  // New days each time, so that only the compiled kernels are kept.
  const samples = Array.from({ length: 16 }, () => bootstrap(structuredClone(quotes)));
  const fitNext = () => fit("gas-curve", samples.pop());
  const first = await seconds(fitNext);
  const took = await medianSeconds(samples.length, fitNext);
  show(
    `gas-curve on ${tenors.length} tenors: first fit, later ones, arch ${peer.version}, its fits that converged, ours over it`,
    [[first, took, peer.seconds, peer.converged, took / peer.seconds]],
  );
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
  const backtest = await medianSeconds(5, () => succeed(BACKTEST));

  const optima = `${fit.logLikelihood.toFixed(1)} against ${peer.fitted.toFixed(1)}`;
  show(`work, our seconds, those of statsmodels ${peer.version}, times faster`, [
    compared("likelihood", kernel.likelihood, peer.likelihood),
    compared("gradient, with the likelihood", kernel.gradient, peer.gradient),
    compared(`fit, as a whole command (${optima})`, fit.took, peer.fit),
  ]);
  show("replay: seconds, statsmodels fits, MB", [[replay.took, replay.took / peer.fit, replay.megabytes]]);
  show("backtest: seconds, statsmodels fits", [[backtest, backtest / peer.fit]]);
  await compareGasCurve();
}
