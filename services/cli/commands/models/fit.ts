import { optimiseLightly } from "../../../../infra/system/compiler.ts";
import { namedLeaves } from "../../../../shared/math/autodiff/tree.ts";
import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Fit } from "../../../../shared/rates/estimation/fit.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { fixed } from "../../../../shared/reports/page.ts";
import { firstOf, lastOf } from "../../../../shared/util/collections.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { FitFlags } from "../../options/fit-flags.ts";
import { print, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { fitModel } from "../../runtime/fitting.ts";

export async function fit(files: readonly string[], flags: FitFlags & { readonly model: string }): Promise<void> {
  optimiseLightly();
  const days = await loadZeroCurves(files, flags, modelNamed(flags.model));
  const result = await fitModel(flags.model, days, flags);
  if (flags.json) return printJson(result);

  printSummary(result, days);
  printEstimates(result);
}

function printSummary(result: Fit, days: readonly ZeroCurve[]): void {
  const period = `${firstOf(days).date} to ${lastOf(days).date}`;
  const tenors = result.tenors.map(tenorLabel).join(" ");
  print(`${result.model} on ${result.days} days, ${period}, at ${tenors}`);

  const figures = [
    `log-likelihood ${fixed(result.logLikelihood, 2)}`,
    `AIC ${fixed(result.aic, 2)}`,
    `BIC ${fixed(result.bic, 2)}`,
    `${result.freeParameters} parameters`,
    result.converged ? "converged" : "not converged",
  ];
  print(`${figures.join(", ")}\n`);
}

function printEstimates(result: Fit): void {
  const errors = namedLeaves<number | null>(result.standardErrors);
  const rows = [];
  for (const [name, value] of namedLeaves<number>(result.params)) {
    const error = errors.get(name);
    const isOnBound = result.atBounds.includes(name);
    const isFixedAtZero = value === 0 && error === null && !isOnBound;
    if (isFixedAtZero) continue;
    rows.push([
      parameterLabel(name, result),
      value.toPrecision(5),
      error?.toPrecision(2),
      isOnBound ? "on a bound" : "",
    ]);
  }
  printTable(["parameter", "estimate", "robust error", ""], rows);
}

/** A model of yields has a noise for each tenor, so `sigma[2]` is shown as, say, `sigma 1Y`. */
function parameterLabel(name: string, { model, tenors }: Fit): string {
  if (!name.startsWith("sigma") || model.startsWith("ret")) return name;
  const index = Number(name.slice("sigma[".length, -1));
  return `sigma ${tenorLabel(tenors[index]!)}`;
}
