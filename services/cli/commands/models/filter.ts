import { FACTOR_NAMES } from "../../../../shared/pipeline/queries/csv-tables.ts";
import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import type { Years } from "../../../../shared/rates/curves/units.ts";
import { type CurveKind, curveAt } from "../../../../shared/rates/forecasting/curve-at.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { smoothDays } from "../../../../shared/rates/models/state-space/smoother.ts";
import type { FilteredDay, ParameterSet } from "../../../../shared/rates/models/types.ts";
import { fixed } from "../../../../shared/reports/page.ts";
import { firstOf, lastOf } from "../../../../shared/util/collections.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { ModelFlags } from "../../options/fit-flags.ts";
import { tenorHeadings } from "../../output/labels.ts";
import { note, print, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { parametersFor } from "../../runtime/fitting.ts";

interface FilterFlags extends ModelFlags {
  readonly at?: Years[];
  readonly as: CurveKind;
  readonly level: number;
  readonly smooth?: boolean;
}

export async function filter(files: readonly string[], flags: FilterFlags): Promise<void> {
  const zeros = await loadZeroCurves(files, flags, flags.model ? modelNamed(flags.model) : undefined);
  const parameters = await parametersFor(zeros, flags);
  const report = filterReport(parameters, zeros, flags);
  if (flags.json) printJson(report);
  else printReport(report);
}

function filterReport(parameters: ParameterSet, zeros: readonly ZeroCurve[], flags: FilterFlags) {
  const { logLikelihood, days: filteredDays } = filterDays(parameters, zeros);
  if (flags.smooth) note("note: smoothed. Each day's curve also rests on later days, so it is for history only.");
  const shownDays = flags.smooth ? smoothDays(parameters, zeros) : filteredDays;

  const tenors = flags.at ?? parameters.tenors;
  const days = shownDays.map((day) => dayReport(day, tenors, flags));
  const lastDay = lastOf(filteredDays);
  const extrapolated = tenors.filter((tenor) => curveAt(lastDay, tenor, "zero", flags.level).extrapolated);
  return {
    model: parameters.model,
    tenors,
    modelTenors: parameters.tenors,
    kind: flags.as,
    extrapolated,
    smoothed: flags.smooth ?? false,
    logLikelihood,
    days,
  };
}

function dayReport(day: FilteredDay, tenors: readonly Years[], flags: FilterFlags) {
  const points = tenors.map((tenor) => curveAt(day, tenor, flags.as, flags.level));
  return {
    date: day.date,
    logLikelihood: day.logLikelihood,
    factors: day.factors,
    decays: day.decays,
    volatility: day.volatility,
    fitted: points.map(({ value }) => value),
    lower: points.map(({ lower }) => lower),
    upper: points.map(({ upper }) => upper),
    residuals: day.residuals,
  };
}

function printReport({
  model,
  tenors,
  kind,
  extrapolated,
  logLikelihood,
  days,
}: ReturnType<typeof filterReport>): void {
  const digits = kind === "discount" ? 5 : 3;
  const factorNames = FACTOR_NAMES.slice(0, firstOf(days).factors.length);
  const rows = days.map((day) => {
    const values = [...day.factors, day.decays[0], ...day.fitted];
    return [day.date, ...values.map((value) => fixed(value, digits))];
  });
  printTable(["date", ...factorNames, "decay", ...tenorHeadings(tenors, extrapolated)], rows);

  const footnote = extrapolated.length > 0 ? ". * extrapolated beyond the quotes" : "";
  print(`\n${model}: log-likelihood ${fixed(logLikelihood, 4)}${footnote}`);
}
