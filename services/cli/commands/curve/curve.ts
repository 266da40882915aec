import { servedDay } from "../../../../shared/rates/estimation/served-days.ts";
import { GAS_CURVE_ID } from "../../../../shared/rates/models/families/gas-curve/id.ts";
import { lastFilteredDay } from "../../../../shared/rates/models/filter.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { type CurveSource, curveReport } from "../../../../shared/rates/reading/curve-report.ts";
import { lastOf } from "../../../../shared/util/collections.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { loadCurves } from "../../input/load-curves.ts";
import { note, printJson } from "../../output/output.ts";
import { fittableDays, parametersFor } from "../../runtime/fitting.ts";
import type { CurveCommandFlags } from "./flags.ts";
import { printCurve } from "./print-curve.ts";

export async function showCurve(files: readonly string[], flags: CurveCommandFlags): Promise<void> {
  if (files.length > 0 && flags.curve !== undefined)
    throw new InputError("Give either files or --curve, and not both.");
  // A curve from files should not pay for loading the pipeline.
  const source =
    files.length > 0 ? await fromFiles(files, flags) : await (await import("./stored.ts")).fromStore(flags);

  const { forwardPeriod, extrapolation, lastLiquidPoint, ultimateForward, alpha } = flags;
  const question = {
    compounding: flags.outputCompounding,
    frequency: flags.outputFrequency,
    forwardPeriod,
    interpolation: flags.interpolation === "cubic" ? undefined : flags.interpolation,
    extrapolation,
    lastLiquidPoint,
    ultimateForward,
    alpha,
  };
  const report = curveReport(source, question, flags.at);
  for (const text of report.notes) note(`warning: ${text}`);
  if (flags.json) printJson(report);
  else printCurve(report, question);
}

async function fromFiles(files: readonly string[], flags: CurveCommandFlags): Promise<CurveSource> {
  const { model = GAS_CURVE_ID, params } = flags;
  const { quotes, zeros } = await loadCurves(files, flags, modelNamed(model));
  const { convention, date: lastDate } = lastOf(quotes);
  if (flags.compounding && !flags.outputCompounding) {
    note("note: --compounding says what the file holds. --output-compounding chooses that of the rates shown.");
  }

  const parameters = model === GAS_CURVE_ID && !params ? undefined : await parametersFor(zeros, flags);
  const history = parameters ? fittableDays(parameters.model, zeros) : zeros;
  const day = parameters ? lastFilteredDay(parameters, history) : servedDay(history);
  return { model: parameters?.model ?? model, day, convention, history, wanted: lastDate };
}
