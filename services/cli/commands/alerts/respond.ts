// What a user can do about the pipeline's alerts.

import { RULE_NAMES } from "../../../../shared/alerts/registry.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { alerts } from "../../../../shared/pipeline/store/alert-tables.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { knownName } from "../../input/names.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

interface AcknowledgeFlags extends StoredCurveFlags {
  readonly by?: string;
  readonly note?: string;
}

interface SilenceFlags extends StoredCurveFlags {
  readonly hours: number;
  readonly rule?: string;
}

/** The most characters that an acknowledgement's schema takes. */
const LONGEST = { by: 200, note: 1000 };
const HOUR_MS = 3_600_000;

export function acknowledge(alert: string, flags: AcknowledgeFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { curve } = flags;
    await requireCurve(pipeline.store, curve);
    const stored = await alerts.get(pipeline.store, curve, alert);
    if (!stored) {
      throw new InputError(`Curve "${curve}" has no alert "${alert}". \`tenorline export alerts\` lists their ids.`);
    }

    const by = flags.by?.slice(0, LONGEST.by);
    const note = flags.note?.slice(0, LONGEST.note);
    await sendAction(pipeline, { type: "acknowledge", curve, alert, by, note });
    printMessage(flags, `Acknowledged ${alert}.`);
  });
}

export function silence(flags: SilenceFlags): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    const { curve, hours } = flags;
    const rule = flags.rule === undefined ? null : knownName("rule", flags.rule, RULE_NAMES);
    await requireCurve(pipeline.store, curve);

    const until = new Date(pipeline.clock.now().getTime() + HOUR_MS * hours).toISOString();
    await sendAction(pipeline, { type: "silence", curve, rule, until });
    printMessage(flags, hours > 0 ? `Silenced until ${until}.` : "The silence is lifted.");
  });
}
