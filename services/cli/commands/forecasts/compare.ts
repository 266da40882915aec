import { writeText } from "../../../../infra/system/files.ts";
import { type CompareOptions, compare } from "../../../../shared/rates/evaluation/compare.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { comparisonPage, comparisonSections } from "../../../../shared/reports/comparison.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { FitFlags } from "../../options/fit-flags.ts";
import { fileNames } from "../../output/labels.ts";
import { printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { withFitter } from "../../runtime/fitting.ts";

type CompareFlags = FitFlags & CompareOptions & { readonly report?: string };

export async function runCompare(files: readonly string[], flags: CompareFlags): Promise<void> {
  const modelWithRegressors = flags.models.map(modelNamed).find((model) => model.needsRegressors);
  const zeros = await loadZeroCurves(files, flags, modelWithRegressors);
  const comparison = await withFitter(flags, (fit) => compare(zeros, flags, fit));

  if (flags.report) await writeText(flags.report, comparisonPage(`Models on ${fileNames(files)}`, comparison));
  if (flags.json) printJson(comparison.rows);
  else printSections(comparisonSections(comparison));
}
