import { writeText } from "../../../../infra/system/files.ts";
import type { ForecastBasis } from "../../../../shared/pipeline/queries/live-forecast.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../../shared/rates/curves/units.ts";
import {
  type Forecast,
  type ForecastOptions,
  forecast,
  scenarios,
} from "../../../../shared/rates/forecasting/forecast.ts";
import type { Path } from "../../../../shared/rates/forecasting/types.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { fixed, percentage } from "../../../../shared/reports/page.ts";
import { toCsv } from "../../../../shared/util/csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { ModelFlags } from "../../options/fit-flags.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { tenorHeadings } from "../../output/labels.ts";
import { note, printJson } from "../../output/output.ts";
import { printSections } from "../../output/table.ts";
import { parametersFor } from "../../runtime/fitting.ts";

interface ForecastFlags extends ModelFlags, PipelineFlags, Omit<ForecastOptions, "tenors" | "parameters"> {
  readonly at?: Years[];
  readonly scenarios?: string;
  readonly curve?: string;
}

/** About this many horizons are printed, evenly spread. */
const SHOWN_HORIZONS = 8;

export async function runForecast(files: readonly string[], flags: ForecastFlags): Promise<void> {
  const { days, parameters, served }: ForecastBasis =
    files.length > 0 ? await basisFromFiles(files, flags) : await basisFromStore(flags);
  const options = { ...flags, tenors: flags.at, parameters };
  const result = forecast(days, options, served);
  for (const text of result.notes) note(`warning: ${text}`);

  if (flags.scenarios) await writeText(flags.scenarios, scenariosCsv(scenarios(days, options, served), result.tenors));
  if (flags.json) printJson(result);
  else printForecast(result);
}

async function basisFromFiles(files: readonly string[], flags: ForecastFlags) {
  const { model, params } = flags;
  const days = await loadZeroCurves(files, flags, model ? modelNamed(model) : undefined);
  const parameters = model || params ? await parametersFor(days, flags) : undefined;
  return { days, parameters };
}

async function basisFromStore(flags: ForecastFlags) {
  const { curve, model } = flags;
  if (curve === undefined) throw new InputError("Name a file, or a stored curve with --curve.");

  // A forecast from files should not pay for loading the pipeline.
  const [{ requireCurve, withPipeline }, { forecastBasis }] = await Promise.all([
    import("../../runtime/connect.ts"),
    import("../../../../shared/pipeline/queries/live-forecast.ts"),
  ]);
  return withPipeline(flags, { readsOnly: true }, async ({ store }) => {
    const head = await requireCurve(store, curve);
    if (head.settings.simulated) note("note: this curve is simulated.");
    return forecastBasis(store, curve, head, model);
  });
}

/** Each path becomes text as it is drawn, so that the paths are never all in memory. */
function scenariosCsv(drawn: Iterable<Path>, tenors: readonly Years[]): string {
  const header = toCsv([["path", "horizon", ...tenors.map(tenorLabel)]]);
  const paths = Array.from(drawn, (path, pathIndex) => {
    const rows = path.map((rates, step) => [pathIndex + 1, step + 1, ...rates]);
    return toCsv(rows);
  });
  return header + paths.join("");
}

function printForecast({ date, model, method, level, tenors, extrapolated, steps }: Forecast): void {
  const stride = Math.ceil(steps.length / SHOWN_HORIZONS);
  const shownSteps = steps.filter(({ horizon }) => horizon === 1 || horizon === steps.length || horizon % stride === 0);
  const cells = (rates: readonly number[]) => rates.map((rate) => fixed(rate, 3));
  const rows = shownSteps.flatMap(({ horizon, upper, mean, lower }) => [
    ["", "upper", ...cells(upper)],
    [horizon, "mean", ...cells(mean)],
    ["", "lower", ...cells(lower)],
  ]);

  const footnote = extrapolated.length > 0 ? "; * extrapolated" : "";
  const title = `Zero rates from ${date}, with ${percentage(level, 0)} bands (${model}: ${method}${footnote})`;
  printSections([{ title, headings: ["horizon", "", ...tenorHeadings(tenors, extrapolated)], rows }]);
}
