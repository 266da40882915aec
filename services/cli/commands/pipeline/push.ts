import { isDataDirLocked } from "../../../../infra/embedded/lock.ts";
import type { LoadSummary } from "../../../../shared/pipeline/commands/publish-load.ts";
import { releaseAdvice } from "../../../../shared/pipeline/queries/loads.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { counted } from "../../../../shared/util/format.ts";
import { describeChanges, type SendFlags, sendFiles } from "../../input/send-files.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { note, print, printJson } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { deploymentOf } from "../../runtime/deployment.ts";

export function push(files: readonly string[], flags: StoredCurveFlags & SendFlags): Promise<void> {
  if (files.length === 0 && !flags.regressors) throw new InputError("Name the files to send, or give --regressors.");

  return withPipeline(flags, { create: true }, async (pipeline) => {
    const summary = await sendFiles(pipeline, files, flags);
    if (flags.json) printJson(summary);
    else print(describeLoad(summary));
    noteHeld(summary);

    const deployment = deploymentOf(pipeline.config);
    if (deployment.kind === "embedded" && !(await isDataDirLocked(deployment.dataDir))) {
      note(`note: no \`tenorline run\` is using ${deployment.dataDir}. The days wait for the next one.`);
    }
  });
}

function describeLoad(summary: LoadSummary): string {
  const { curve, days, firstDate, lastDate } = summary;
  if (days === 0) return `Sent regressors to curve "${curve}".`;
  const sent = `Sent ${counted(days, "day")}, ${firstDate} to ${lastDate}, to curve "${curve}".`;
  return summary.held?.days === days ? sent : `${sent} ${describeChanges(summary)}`;
}

function noteHeld({ curve, load, days, held }: LoadSummary): void {
  if (!held) return;
  const what =
    held.days === days ? "The load is" : `${counted(held.days, "day")} of it ${held.days === 1 ? "is" : "are"}`;
  note(`warning: ${what} held, and not part of the curve. ${held.reason} ${releaseAdvice(curve, load)}`);
}
