// One gzipped file of JSON lines: the topics that a restore from topics would need, and then the store.

import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import { pipeline as pipe } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { FORMAT } from "../../../../shared/messages/messages.ts";
import { type BackupLine, backupLines, restoreLines } from "../../../../shared/pipeline/commands/backup.ts";
import { InputError, messageOf } from "../../../../shared/util/errors.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { say } from "../../output/output.ts";
import { type Pipeline, withPipeline } from "../../runtime/connect.ts";
import { restoreFromTopics } from "../../runtime/restore-topics.ts";
import { withServicesStopped } from "../../runtime/supervise.ts";

type Flags = PipelineFlags & { readonly json?: boolean };

async function write(pipeline: Pipeline, path: string): Promise<number> {
  const gzip = createGzip();
  const written = pipe(gzip, createWriteStream(path, { mode: 0o600, flush: true })).catch((error) => {
    throw new InputError(`${path} cannot be written (${messageOf(error)}). Check its folder.`);
  });
  const emit = async (line: BackupLine) =>
    void (gzip.write(`${JSON.stringify(line)}\n`) || (await once(gzip, "drain")));
  const [curves] = await Promise.all([backupLines(pipeline, emit).finally(() => gzip.end()), written]);
  return curves;
}

export const backup = (file: string, flags: Flags) =>
  withPipeline(flags, {}, async (pipeline) => {
    // An older backup of the same name stays whole until the new one is.
    const partial = `${file}.partial`;
    try {
      const curves = await write(pipeline, partial);
      await rename(partial, file);
      say(flags, `Wrote ${curves} curves to ${file}.`);
    } finally {
      await rm(partial, { force: true });
    }
  });

async function* linesOf(file: string): AsyncGenerator<BackupLine> {
  const input = new PassThrough();
  const read = pipe(createReadStream(file), createGunzip(), input);
  read.catch(() => {});
  try {
    for await (const line of createInterface({ input })) yield JSON.parse(line);
    await read;
  } catch (error) {
    throw new InputError(`${file} is not a whole backup (${messageOf(error)}). \`tenorline backup\` writes one.`);
  }
}

async function check(file: string): Promise<void> {
  let last: BackupLine | undefined;
  for await (const line of linesOf(file)) {
    if (!last && line?.kind !== "start") break;
    if (line.kind === "start" && line.format > FORMAT) {
      throw new InputError(`${file} has format ${line.format}, and this Tenorline reads up to ${FORMAT}. Upgrade it.`);
    }
    last = line;
  }
  if (last?.kind !== "end") throw new InputError(`${file} is not a whole backup. \`tenorline backup\` writes one.`);
}

export async function restore(
  file: string | undefined,
  flags: Flags & { readonly fromTopics?: boolean },
): Promise<void> {
  if ((file === undefined) !== Boolean(flags.fromTopics)) {
    throw new InputError("Name a backup file, or give --from-topics.");
  }
  if (file !== undefined) await check(file);
  await withPipeline(flags, { create: true, unchecked: true }, (pipeline) =>
    withServicesStopped(pipeline, async () => {
      await (file === undefined ? restoreFromTopics(pipeline) : restoreLines(pipeline, linesOf(file)));
      say(
        flags,
        `Restored ${(await pipeline.store.scopes()).length} curves. Start the services with the same configuration as before.`,
      );
    }),
  );
}
