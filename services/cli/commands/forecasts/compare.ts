import { basename } from "node:path";
import { writeText } from "../../../../infra/system/files.ts";
import { type CompareOptions, compare } from "../../../../shared/rates/evaluation/compare.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { comparisonPage, comparisonSections } from "../../../../shared/reports/comparison.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import { printJson, printSections } from "../../output/output.ts";
import { type FitFlags, withFitter } from "../../runtime/fitting.ts";

export async function runCompare(
  files: readonly string[],
  flags: FitFlags & CompareOptions & { readonly report?: string },
): Promise<void> {
  const zeros = await loadZeroCurves(
    files,
    flags,
    flags.models.map(modelNamed).find(({ needsRegressors }) => needsRegressors),
  );
  const comparison = await withFitter(flags, (fit) => compare(zeros, flags, fit));
  if (flags.report) {
    await writeText(
      flags.report,
      comparisonPage(`Models on ${files.map((path) => basename(path)).join(", ")}`, comparison),
    );
  }
  if (flags.json) printJson(comparison.rows);
  else printSections(comparisonSections(comparison));
}
