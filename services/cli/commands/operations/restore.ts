import { restoreLines } from "../../../../shared/pipeline/commands/backup.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printMessage } from "../../output/output.ts";
import { withPipeline } from "../../runtime/connect.ts";
import { restoreFromTopics } from "../../runtime/restore-topics.ts";
import { withServicesStopped } from "../../runtime/supervise.ts";
import { checkBackupFile, readBackupFile } from "./backup-file.ts";

interface RestoreFlags extends PipelineFlags, JsonFlag {
  readonly fromTopics?: boolean;
}

export async function restore(file: string | undefined, flags: RestoreFlags): Promise<void> {
  const hasFile = file !== undefined;
  const hasOneSource = hasFile !== Boolean(flags.fromTopics);
  if (!hasOneSource) throw new InputError("Name a backup file, or give --from-topics.");
  if (hasFile) await checkBackupFile(file);

  await withPipeline(flags, { create: true, unchecked: true }, (pipeline) =>
    withServicesStopped(pipeline, async () => {
      if (hasFile) await restoreLines(pipeline, readBackupFile(file));
      else await restoreFromTopics(pipeline);

      const curves = await pipeline.store.scopes();
      printMessage(
        flags,
        `Restored ${curves.length} curves. Start the services with the same configuration as before.`,
      );
    }),
  );
}
