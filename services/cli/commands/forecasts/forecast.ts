import { writeText } from "../../../../infra/system/files.ts";
import { tenorLabel } from "../../../../shared/rates/curves/tenor.ts";
import type { Years } from "../../../../shared/rates/curves/units.ts";
import { type ForecastOptions, forecast, scenarios } from "../../../../shared/rates/forecasting/forecast.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { toCsv } from "../../../../shared/util/csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadZeroCurves } from "../../input/load-curves.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { fixed, note, printJson, printSections } from "../../output/output.ts";
import { type ModelFlags, parametersFor } from "../../runtime/fitting.ts";

interface ForecastFlags extends ModelFlags, PipelineFlags, Omit<ForecastOptions, "tenors" | "parameters"> {
  readonly at?: Years[];
  readonly scenarios?: string;
  readonly curve?: string;
}

const MOST_SHOWN = 8;

async function basisOf(files: readonly string[], flags: ForecastFlags) {
  const { curve, model, params } = flags;
  if (files.length > 0) {
    const days = await loadZeroCurves(files, flags, model ? modelNamed(model) : undefined);
    return { days, parameters: model || params ? await parametersFor(days, flags) : undefined };
  }
  if (curve === undefined) throw new InputError("Name a file, or a stored curve with --curve.");
  const [{ requireCurve, withPipeline }, { forecastBasis }] = await Promise.all([
    import("../../runtime/connect.ts"),
    import("../../../../shared/pipeline/queries/live-forecast.ts"),
  ]);
  return withPipeline(flags, {}, async ({ store }) => {
    const head = await requireCurve(store, curve);
    if (head.settings.simulated) note("note: this curve is simulated.");
    return forecastBasis(store, curve, head, model);
  });
}

export async function runForecast(files: readonly string[], flags: ForecastFlags): Promise<void> {
  const { days, parameters } = await basisOf(files, flags);
  const options = { ...flags, tenors: flags.at, parameters };
  const result = forecast(days, options);
  const { date, model, method, level, tenors, extrapolated, steps, notes } = result;
  for (const text of notes) note(`warning: ${text}`);
  if (flags.scenarios) {
    const paths = Array.from(scenarios(days, options), (path, n) =>
      toCsv(path.map((rates, step) => [n + 1, step + 1, ...rates])),
    );
    await writeText(flags.scenarios, toCsv([["path", "horizon", ...tenors.map(tenorLabel)]]) + paths.join(""));
  }
  if (flags.json) return printJson(result);
  const shown = steps.filter(
    ({ horizon }) => horizon === 1 || horizon === steps.length || horizon % Math.ceil(steps.length / MOST_SHOWN) === 0,
  );
  printSections([
    {
      title: `Zero rates from ${date}, with ${fixed(100 * level, 0)}% bands (${model}: ${method}${extrapolated.length > 0 ? "; * extrapolated" : ""})`,
      headings: [
        "horizon",
        "",
        ...tenors.map((tenor) => tenorLabel(tenor) + (extrapolated.includes(tenor) ? "*" : "")),
      ],
      rows: shown.flatMap((step) =>
        (["upper", "mean", "lower"] as const).map((part) => [
          part === "mean" ? step.horizon : "",
          part,
          ...step[part].map((rate) => fixed(rate, 3)),
        ]),
      ),
    },
  ]);
}
