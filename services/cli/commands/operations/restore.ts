import { restoreLines } from "../../../../shared/pipeline/commands/backup.ts";
import { restoreBus } from "../../../../shared/pipeline/commands/restore-bus.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { counted } from "../../../../shared/util/format.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { note, printMessage } from "../../output/output.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { restoreFromTopics } from "../../runtime/restore-topics.ts";
import { withServicesStopped } from "../../runtime/supervise.ts";
import { checkBackupFile, readBackupFile } from "./backup-file.ts";

interface RestoreFlags extends PipelineFlags, JsonFlag {
  readonly fromTopics?: boolean;
  readonly toTopics?: boolean;
}

export async function restore(file: string | undefined, flags: RestoreFlags): Promise<void> {
  const sources = [file !== undefined, flags.fromTopics, flags.toTopics].filter(Boolean);
  if (sources.length !== 1) throw new InputError("Name a backup file, or give either --from-topics or --to-topics.");
  if (file !== undefined) await checkBackupFile(file);

  await withPipeline(flags, { create: true, unchecked: true }, (pipeline) =>
    withServicesStopped(pipeline, async () => {
      if (flags.toTopics) return refillTopics(pipeline, flags);
      if (file !== undefined) await restoreLines(pipeline, readBackupFile(file));
      const losses = flags.fromTopics ? await restoreFromTopics(pipeline) : [];

      const curves = await pipeline.store.scopes();
      const pending = flags.fromTopics ? " `status` shows the days once the filter has passed them again." : "";
      printMessage(
        flags,
        `Restored ${counted(curves.length, "curve")}. Start the services with the same configuration as before.${pending}`,
      );
      for (const loss of losses) note(`warning: ${loss}`);
    }),
  );
}

async function refillTopics(pipeline: Pipeline, flags: JsonFlag): Promise<void> {
  if (!pipeline.config.kafka) throw new InputError("--to-topics is for Kafka. A data folder cannot lose its topics.");
  await restoreBus(pipeline);
  const curves = await pipeline.store.scopes();
  printMessage(
    flags,
    `Copied ${counted(curves.length, "curve")} to the topics. Start the services. What Kafka lost before the filter ` +
      "had read it is gone: send again the days after those that `tenorline status` shows.",
  );
}
