import { rename, rm } from "node:fs/promises";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { writeBackupFile } from "./backup-file.ts";

export function backup(file: string, flags: PipelineFlags & JsonFlag): Promise<void> {
  return withPipeline(flags, {}, async (pipeline) => {
    // An older backup of the same name stays whole until the new one is.
    const partial = `${file}.partial`;
    try {
      const curveCount = await writeBackupFile(pipeline, partial);
      await rename(partial, file);
      printMessage(flags, `Wrote ${curveCount} curves to ${file}.`);
    } finally {
      await rm(partial, { force: true });
    }
  });
}
