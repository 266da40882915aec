import { lags } from "../../../../shared/pipeline/consumer/lag.ts";
import { SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { curveStatus } from "../../../../shared/pipeline/queries/curve-status.ts";
import { curveHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import { within } from "../../../../shared/pipeline/store/table.ts";
import { versionKey, versions } from "../../../../shared/pipeline/store/version-tables.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { print, printJson, printTable } from "../../output/output.ts";
import { type Pipeline, requireCurve, withPipeline } from "../../runtime/connect.ts";

async function describe({ store }: Pipeline, curve: string) {
  const head = await curveHead(store, curve);
  if (!head) return [];
  const status = await curveStatus(store, curve, head);
  const models = status.models.map(async (model) => {
    const last = await versions.last(store, curve, within(versionKey(model.model, head.history.generation, "")));
    const warmingUp =
      model.parameterVersion === null && !last
        ? `warming up: the first fit needs ${head.settings.refit.minimum} days`
        : null;
    const rejection = last?.reason ? `the refit of ${last.asOf} was rejected: ${last.reason}` : null;
    return {
      ...model,
      note: model.fault ?? rejection ?? (model.refitsDue > 0 ? "waiting for the estimator" : warmingUp),
    };
  });
  return [{ ...status, models: await Promise.all(models) }];
}

export function status(flags: PipelineFlags & { readonly curve?: string; readonly json?: boolean }): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { store } = pipeline;
    if (flags.curve !== undefined) await requireCurve(store, flags.curve);
    const ids = flags.curve === undefined ? await store.scopes() : [flags.curve];
    const curves = (await Promise.all(ids.map((curve) => describe(pipeline, curve)))).flat();
    const lag = await lags(pipeline.bus);
    const letters = await store.count(SYSTEM, deadLetters.name);
    if (flags.json) return printJson({ curves, lag, deadLetters: letters });

    const name = ({ curve, simulated }: (typeof curves)[number]) => (simulated ? `${curve} (simulated)` : curve);
    if (curves.length === 0) {
      print("No curve is stored.");
    } else {
      printTable(
        ["curve", "quotes", "days", "first", "last", "live from", "held back"],
        curves.map((curve) => [
          name(curve),
          curve.convention,
          curve.days,
          curve.firstDate,
          curve.lastDate,
          curve.goLive,
          curve.heldDays,
        ]),
      );
      print("");
      printTable(
        ["curve", "model", "filtered to", "parameters", "refits due", "note"],
        curves.flatMap((curve) =>
          curve.models.map((model) => [
            name(curve),
            model.model,
            model.filteredThrough,
            model.parameterVersion,
            model.refitsDue,
            model.note ?? (model.pinned ? "pinned" : ""),
          ]),
        ),
      );
    }
    print(
      `\nMessages waiting: ${Object.entries(lag)
        .map(([service, count]) => `${service} ${count}`)
        .join(", ")}.`,
    );
    print(`Dead letters: ${letters}.${letters > 0 ? " `tenorline export dead-letters` gives their reasons." : ""}`);
  });
}
