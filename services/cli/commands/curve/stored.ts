import { defaultModelOf } from "../../../../shared/messages/settings.ts";
import { checkModelOfCurve } from "../../../../shared/pipeline/queries/curve-status.ts";
import { usableDays } from "../../../../shared/pipeline/store/curve-tables.ts";
import { stateOnOrBefore } from "../../../../shared/pipeline/store/state-tables.ts";
import { earlierOf } from "../../../../shared/rates/dates/dates.ts";
import type { CurveSource } from "../../../../shared/rates/reading/curve-report.ts";
import { RICH_CHEAP_DAYS } from "../../../../shared/rates/reading/rich-cheap.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { noteWithoutGasCurve } from "../../output/latest.ts";
import { note } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";
import type { CurveCommandFlags } from "./flags.ts";

/** The flags that would change the answer for a file, and what does their work for a stored curve. */
const FILE_FLAGS = {
  compounding: "--output-compounding chooses that of the rates shown",
  frequency: "--output-frequency chooses that of the par rates shown",
  tenors: "--at chooses the tenors shown",
  params: "--model chooses among its models",
  quote: "it keeps the convention that it was loaded with",
  every: "--to chooses the day",
  from: "--to chooses the day",
} as const;

function refuseFileFlags(flags: CurveCommandFlags): void {
  for (const [name, cure] of Object.entries(FILE_FLAGS)) {
    if (flags[name as keyof typeof FILE_FLAGS] !== undefined) {
      throw new InputError(`--${name} is for reading files. For a stored curve, ${cure}.`);
    }
  }
  if (flags.interpolation === "cubic") {
    throw new InputError("--interpolation cubic is for reading files. Choose flat-forward or monotone-convex.");
  }
}

export function fromStore(flags: CurveCommandFlags): Promise<CurveSource> {
  const { curve, to } = flags;
  if (curve === undefined) throw new InputError("Name a file, or a stored curve with --curve.");
  refuseFileFlags(flags);

  return withPipeline(flags, { readsOnly: true }, async ({ store }) => {
    const head = await requireCurve(store, curve);
    const model = flags.model ?? defaultModelOf(head.settings);
    checkModelOfCurve(curve, head, model);
    if (head.settings.simulated) note("note: this curve is simulated.");
    if (flags.model === undefined) noteWithoutGasCurve(curve, head.settings);

    const day = await stateOnOrBefore(store, curve, model, to);
    if (!day)
      throw new InputError(
        `Curve "${curve}" has no filtered day${to ? ` up to ${to}` : ""}. \`tenorline status\` shows its dates.`,
      );
    const { convention, newest } = head.input;
    const wanted = newest && earlierOf(newest, to);
    return { model, day, convention, wanted, history: await usableDays(store, curve, head, day.date, RICH_CHEAP_DAYS) };
  });
}
