import { FACTOR_NAMES } from "../../../../shared/pipeline/queries/csv-tables.ts";
import type { Convention } from "../../../../shared/rates/curves/convention.ts";
import type { ZeroCurve } from "../../../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../../shared/rates/curves/units.ts";
import { filterDays } from "../../../../shared/rates/models/filter.ts";
import { residualAt } from "../../../../shared/rates/models/filtered-day.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { smoothDays } from "../../../../shared/rates/models/state-space/smoother.ts";
import type { FilteredDay, ParameterSet } from "../../../../shared/rates/models/types.ts";
import { bandedPoints, type CurvePoint } from "../../../../shared/rates/reading/curve-at.ts";
import { type CurveKind, CurveReader } from "../../../../shared/rates/reading/points.ts";
import { fixed } from "../../../../shared/reports/page.ts";
import { lastOf, zip } from "../../../../shared/util/collections.ts";
import { loadCurves } from "../../input/load-curves.ts";
import type { ModelFlags } from "../../options/fit-flags.ts";
import { markedRate, sourceLegend } from "../../output/labels.ts";
import { note, print, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { fittableDays, parametersFor } from "../../runtime/fitting.ts";

interface FilterFlags extends ModelFlags {
  readonly at?: Years[];
  readonly as: CurveKind;
  readonly level: number;
  readonly smooth?: boolean;
}

export async function filter(files: readonly string[], flags: FilterFlags): Promise<void> {
  const { quotes, zeros } = await loadCurves(files, flags, flags.model ? modelNamed(flags.model) : undefined);
  const parameters = await parametersFor(zeros, flags);
  const report = filterReport(parameters, fittableDays(parameters.model, zeros), lastOf(quotes).convention, flags);
  if (flags.json) printJson(report);
  else printReport(report);
}

function filterReport(
  parameters: ParameterSet,
  zeros: readonly ZeroCurve[],
  convention: Convention,
  flags: FilterFlags,
) {
  const { logLikelihood, days: filteredDays } = filterDays(parameters, zeros);
  const shownDays = flags.smooth ? smoothDays(parameters, zeros) : filteredDays;
  if (flags.smooth) note("note: smoothed. Each day's curve also rests on later days, so it is for history only.");

  const tenors = flags.at ?? parameters.tenors;
  const pointsOn = (day: FilteredDay) =>
    tenors.map(bandedPoints(day, new CurveReader(day, { convention }), flags.as, flags.level));
  const lastPoints = pointsOn(lastOf(filteredDays));
  return {
    model: parameters.model,
    tenors,
    modelTenors: parameters.tenors,
    kind: flags.as,
    extrapolated: lastPoints.filter(({ extrapolated }) => extrapolated).map(({ tenor }) => tenor),
    smoothed: flags.smooth ?? false,
    logLikelihood,
    days: shownDays.map((day) => dayReport(day, pointsOn(day), parameters.tenors)),
  };
}

function dayReport(day: FilteredDay, points: readonly CurvePoint[], modelTenors: readonly Years[]) {
  return {
    date: day.date,
    logLikelihood: day.logLikelihood,
    factors: day.factors,
    decays: day.decays,
    volatility: day.volatility,
    fitted: points.map(({ value }) => value),
    lower: points.map(({ lower }) => lower),
    upper: points.map(({ upper }) => upper),
    sources: points.map(({ source }) => source),
    residuals: modelTenors.map((tenor) => residualAt(day, tenor)),
  };
}

function printReport({ model, tenors, kind, logLikelihood, days }: ReturnType<typeof filterReport>): void {
  const digits = kind === "discount" ? 5 : 3;
  const factorCount = Math.max(...days.map(({ factors }) => factors.length));
  const rows = days.map((day) => {
    const factors = FACTOR_NAMES.slice(0, factorCount).map((_, k) => day.factors[k]);
    const rates = zip(day.fitted, day.sources).map(([value, source]) => markedRate(fixed(value, digits), source));
    return [day.date, ...[...factors, day.decays[0]].map((value) => fixed(value, digits)), ...rates];
  });
  printTable(
    ["date", ...FACTOR_NAMES.slice(0, factorCount), "decay", ...tenors.map((tenor) => `${tenorLabel(tenor)} `)],
    rows,
  );

  const legend = sourceLegend(days.flatMap(({ sources }) => sources));
  print(`\n${model}: log-likelihood ${fixed(logLikelihood, 4)}${legend && `. ${legend}`}`);
}
