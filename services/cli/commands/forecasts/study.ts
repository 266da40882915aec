import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { prepareDays } from "../../../../shared/rates/curves/prepare.ts";
import { simulateMarket } from "../../../../shared/rates/curves/simulated-market.ts";
import { filterStudy, STATE_NAMES } from "../../../../shared/rates/evaluation/filter-study.ts";
import { modelStudy, THIRTEEN_MODELS } from "../../../../shared/rates/evaluation/model-study.ts";
import { TRUTHS } from "../../../../shared/rates/evaluation/truths.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { fixed } from "../../../../shared/reports/page.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { FitFlags } from "../../options/fit-flags.ts";
import { note, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { withFitter } from "../../runtime/fitting.ts";

interface StudyFlags extends FitFlags {
  readonly replications: number;
  readonly seed: number;
  readonly days?: number;
  readonly models?: string[];
  readonly truths?: string[];
}

const DEFAULT_DAYS = { filters: 3000, models: 1050 };

export async function study(subject: "filters" | "models", files: readonly string[], flags: StudyFlags): Promise<void> {
  if (subject === "filters") studyFilters(flags);
  else await studyModels(files, flags);
}

function studyFilters(flags: StudyFlags): void {
  const results = filterStudy({ ...flags, days: flags.days ?? DEFAULT_DAYS.filters }, () => performance.now());
  note("Mean absolute error of each filtered state over a random walk's, and time over the extended filter's.");
  if (flags.json) {
    printJson(results);
    return;
  }

  const rows = results.map(({ filter, mase, cost }) => [
    filter,
    ...mase.map((error) => fixed(error, 2)),
    fixed(cost, 1),
  ]);
  printTable(["filter", ...STATE_NAMES, "time"], rows);
}

async function studyModels(files: readonly string[], flags: StudyFlags): Promise<void> {
  const { models = THIRTEEN_MODELS } = flags;
  const truths = chosenTruths(flags.truths);
  checkStudiedModels(models);

  const zeros = await templateCurves(files, flags);
  const results = await withFitter(flags, (fit) => modelStudy(zeros, { ...flags, models, truths }, fit));
  if (flags.json) return printJson(results);

  const rows = results.map(({ truth, model, aicPerDay, inSampleRmse, outOfSampleRmse }) => [
    truth,
    model,
    fixed(aicPerDay, 2),
    fixed(inSampleRmse, 2),
    fixed(outOfSampleRmse, 2),
  ]);
  printTable(["truth", "model", "AIC a day", "filtered RMSE (bp)", "predicted RMSE (bp)"], rows);
}

function chosenTruths(names: readonly string[] | undefined) {
  if (!names) return TRUTHS;

  const known = TRUTHS.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new InputError(`There is no truth "${unknown}". Choose from ${known.join(", ")}.`);
  return TRUTHS.filter(({ name }) => names.includes(name));
}

function checkStudiedModels(ids: readonly string[]): void {
  const unsuited = ids.map(modelNamed).find((model) => model.observes === "returns" || model.needsRegressors);
  if (!unsuited) return;
  throw new InputError(`${unsuited.id} cannot take part: the study needs models of yields, without regressors.`);
}

/** What the truths are modelled on: the files' last days, or else the simulated market. */
async function templateCurves(files: readonly string[], flags: StudyFlags): Promise<ZeroCurve[]> {
  const { seed, days = DEFAULT_DAYS.models } = flags;
  if (files.length > 0) {
    const zeros = await loadZeroCurves(files, flags);
    return zeros.slice(-days);
  }
  const prepared = prepareDays(simulateMarket({ seed, days }), { guards: true });
  return prepared.flatMap(({ zero }) => zero ?? []);
}
