import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import { namedLeaves } from "../../../../shared/rates/estimation/standard-errors.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import { fixed, print, printJson, printTable } from "../../output/output.ts";
import { type FitFlags, fitModel } from "../../runtime/fitting.ts";

export async function fit(files: readonly string[], flags: FitFlags & { readonly model: string }): Promise<void> {
  const days = await loadZeroCurves(files, flags, modelNamed(flags.model));
  const result = await fitModel(flags.model, days, flags);
  if (flags.json) return printJson(result);

  const { model, tenors, logLikelihood, aic, bic, freeParameters, converged, atBounds } = result;
  print(
    `${model} on ${result.days} days, ${days[0]!.date} to ${days.at(-1)!.date}, at ${tenors.map(tenorLabel).join(" ")}`,
  );
  print(
    `log-likelihood ${fixed(logLikelihood, 2)}, AIC ${fixed(aic, 2)}, BIC ${fixed(bic, 2)}, ${freeParameters} parameters, ${converged ? "converged" : "not converged"}\n`,
  );
  const errors = namedLeaves<number | null>(result.standardErrors);
  const label = (name: string) =>
    name.startsWith("sigma") && !model.startsWith("ret")
      ? `sigma ${tenorLabel(tenors[Number(name.slice(6, -1))]!)}`
      : name;
  const rows = [...namedLeaves<number>(result.params)]
    .filter(([name, value]) => value !== 0 || errors.get(name) !== null || atBounds.includes(name))
    .map(([name, value]) => [
      label(name),
      value.toPrecision(5),
      errors.get(name)?.toPrecision(2),
      atBounds.includes(name) ? "on a bound" : "",
    ]);
  printTable(["parameter", "estimate", "robust error", ""], rows);
}
