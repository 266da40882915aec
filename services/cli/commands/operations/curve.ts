import { deleteCurve } from "../../../../shared/pipeline/commands/delete.ts";
import { pinAction } from "../../../../shared/pipeline/commands/pin.ts";
import { pinnedReading } from "../../../../shared/pipeline/store/ingest-head.ts";
import { readWaitingCurves } from "../../../../shared/pipeline/store/waiting-messages.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";
import { carryOutAction } from "./carry-out.ts";

export function rebuild(flags: StoredCurveFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    await requireCurve(pipeline.store, curve);
    await carryOutAction(pipeline, { type: "rebuild", curve });

    const { history } = await requireCurve(pipeline.store, curve);
    printMessage(flags, `Rebuilt curve "${curve}" as generation ${history.generation}.`);
  });
}

export function pin(version: string, flags: StoredCurveFlags & { readonly model: string }): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { curve, model } = flags;
    const head = await requireCurve(pipeline.store, curve);
    const action = await pinAction(pipeline.store, curve, head, model, version === "none" ? null : version);
    await carryOutAction(pipeline, action);

    const effect = action.version ? `stays on the version of ${action.version.asOf}` : "follows its refits";
    printMessage(flags, `From ${action.from} on, ${model} ${effect}.`);
  });
}

export function remove(flags: StoredCurveFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    // A curve that was sent but not yet filtered has only its reading stored, and can be deleted too.
    const reading = await pinnedReading(pipeline.store, curve);
    const isWaiting = (await readWaitingCurves(pipeline.store)).some((waiting) => waiting.curve === curve);
    if (!reading && !isWaiting) await requireCurve(pipeline.store, curve);

    await deleteCurve(pipeline, curve);
    printMessage(flags, `Deleted curve "${curve}".`);
  });
}
