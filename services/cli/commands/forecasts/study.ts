import { prepareDays } from "../../../../shared/rates/curves/prepare.ts";
import { simulateMarket } from "../../../../shared/rates/curves/simulated-market.ts";
import { filterStudy, STATE_NAMES } from "../../../../shared/rates/evaluation/filter-study.ts";
import { modelStudy, THIRTEEN_MODELS } from "../../../../shared/rates/evaluation/model-study.ts";
import { TRUTHS } from "../../../../shared/rates/evaluation/truths.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import { fixed, note, printJson, printTable } from "../../output/output.ts";
import { type FitFlags, withFitter } from "../../runtime/fitting.ts";

interface StudyFlags extends FitFlags {
  readonly replications: number;
  readonly seed: number;
  readonly days?: number;
  readonly models?: string[];
  readonly truths?: string[];
}

function filters(flags: StudyFlags): void {
  const rows = filterStudy({ ...flags, days: flags.days ?? 3000 }, () => performance.now());
  note("Mean absolute error of each filtered state over a random walk's, and time over the extended filter's.");
  if (flags.json) {
    printJson(rows);
  } else {
    printTable(
      ["filter", ...STATE_NAMES, "time"],
      rows.map(({ filter, mase, cost }) => [filter, ...mase.map((x) => fixed(x, 2)), fixed(cost, 1)]),
    );
  }
}

export async function study(subject: "filters" | "models", files: readonly string[], flags: StudyFlags): Promise<void> {
  if (subject === "filters") return filters(flags);
  const { days = 1050, seed, models = THIRTEEN_MODELS } = flags;
  const names = TRUTHS.map(({ name }) => name);
  const unknown = flags.truths?.find((name) => !names.includes(name));
  if (unknown) throw new InputError(`There is no truth "${unknown}". Choose from ${names.join(", ")}.`);
  const unfit = models
    .map(modelNamed)
    .find(({ observes, needsRegressors }) => observes === "returns" || needsRegressors);
  if (unfit) {
    throw new InputError(`${unfit.id} cannot take part: the study needs models of yields, without regressors.`);
  }
  const simulated = () =>
    prepareDays(simulateMarket({ seed, days }), { guards: true }).flatMap(({ zero }) => zero ?? []);
  const zeros = files.length > 0 ? (await loadZeroCurves(files, flags)).slice(-days) : simulated();
  const truths = TRUTHS.filter(({ name }) => flags.truths?.includes(name) ?? true);
  const rows = await withFitter(flags, (fit) => modelStudy(zeros, { ...flags, models, truths }, fit));
  if (flags.json) return printJson(rows);
  printTable(
    ["truth", "model", "AIC a day", "filtered RMSE (bp)", "predicted RMSE (bp)"],
    rows.map((row) => [
      row.truth,
      row.model,
      fixed(row.aicPerDay, 2),
      fixed(row.inSampleRmse, 2),
      fixed(row.outOfSampleRmse, 2),
    ]),
  );
}
