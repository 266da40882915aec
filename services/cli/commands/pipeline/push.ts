import { isDataDirLocked } from "../../../../infra/embedded/lock.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { type UploadFlags, upload } from "../../input/upload.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { note, print, printJson } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";

export function push(files: readonly string[], flags: PipelineFlags & UploadFlags & { json?: boolean }): Promise<void> {
  if (files.length === 0 && !flags.regressors) throw new InputError("Name the files to send, or give --regressors.");
  return withPipeline(flags, { create: true }, async (pipeline) => {
    const receipt = await upload(pipeline, files, flags);
    const { curve, days, firstDate, lastDate } = receipt;
    if (flags.json) {
      printJson(receipt);
    } else {
      print(
        days > 0
          ? `Sent ${days} days, ${firstDate} to ${lastDate}, to curve "${curve}".`
          : `Sent regressors to curve "${curve}".`,
      );
    }
    const { kafka, dataDir } = pipeline.config;
    if (!kafka && !(await isDataDirLocked(dataDir!))) {
      note(`note: no \`tenorline run\` is using ${dataDir}. The days wait for the next one.`);
    }
  });
}
