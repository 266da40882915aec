import { FACTOR_NAMES } from "../../../../shared/pipeline/queries/csv-tables.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../../shared/rates/curves/units.ts";
import { type CurveKind, curveAt } from "../../../../shared/rates/forecasting/curve-at.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { smoothDays } from "../../../../shared/rates/models/state-space/smoother.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import { fixed, note, print, printJson, printTable } from "../../output/output.ts";
import { type ModelFlags, parametersFor } from "../../runtime/fitting.ts";

interface FilterFlags extends ModelFlags {
  readonly at?: Years[];
  readonly as: CurveKind;
  readonly level: number;
  readonly smooth?: boolean;
}

export async function filter(files: readonly string[], flags: FilterFlags): Promise<void> {
  const zeros = await loadZeroCurves(files, flags, flags.model ? modelNamed(flags.model) : undefined);
  const parameters = await parametersFor(zeros, flags);
  const { logLikelihood, days: filtered } = filterDays(parameters, zeros);
  if (flags.smooth) note("note: smoothed. Each day's curve also rests on later days, so it is for history only.");
  const { model } = parameters;
  const tenors = flags.at ?? parameters.tenors;
  const days = (flags.smooth ? smoothDays(parameters, zeros) : filtered).map((day) => {
    const { date, logLikelihood, factors, decays, volatility, residuals } = day;
    const points = tenors.map((tenor) => curveAt(day, tenor, flags.as, flags.level));
    const [fitted, lower, upper] = (["value", "lower", "upper"] as const).map((field) =>
      points.map((point) => point[field]),
    );
    return { date, logLikelihood, factors, decays, volatility, fitted: fitted!, lower, upper, residuals };
  });
  const extrapolated = tenors.filter((tenor) => curveAt(filtered.at(-1)!, tenor, "zero", flags.level).extrapolated);
  if (flags.json) {
    return printJson({
      model,
      tenors,
      modelTenors: parameters.tenors,
      kind: flags.as,
      extrapolated,
      smoothed: flags.smooth ?? false,
      logLikelihood,
      days,
    });
  }
  const headings = tenors.map((tenor) => tenorLabel(tenor) + (extrapolated.includes(tenor) ? "*" : ""));
  printTable(
    ["date", ...FACTOR_NAMES.slice(0, days[0]!.factors.length), "decay", ...headings],
    days.map((day) => [
      day.date,
      ...[...day.factors, day.decays[0], ...day.fitted].map((value) => fixed(value, flags.as === "discount" ? 5 : 3)),
    ]),
  );
  print(
    `\n${model}: log-likelihood ${fixed(logLikelihood, 4)}${extrapolated.length > 0 ? ". * extrapolated beyond the quotes" : ""}`,
  );
}
