// One gzipped file of JSON lines: the topics that a restore from topics would need, and then the store.

import { once } from "node:events";
import { createReadStream, createWriteStream } from "node:fs";
import { createInterface } from "node:readline";
import { PassThrough } from "node:stream";
import { pipeline as pipe } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { unwritableFile } from "../../../../infra/system/files.ts";
import { FORMAT } from "../../../../shared/messages/messages.ts";
import { type BackupLine, backupLines } from "../../../../shared/pipeline/commands/backup.ts";
import { InputError, messageOf } from "../../../../shared/util/errors.ts";
import type { Pipeline } from "../../runtime/connect.ts";

const OWNER_ONLY = 0o600;

/** Resolves with the number of curves written. */
export async function writeBackupFile(pipeline: Pipeline, path: string): Promise<number> {
  const gzip = createGzip();
  const file = createWriteStream(path, { mode: OWNER_ONLY, flush: true });
  const writing = pipe(gzip, file).catch((error) => {
    throw unwritableFile(path, error);
  });

  async function writeLine(line: BackupLine): Promise<void> {
    const hasRoom = gzip.write(`${JSON.stringify(line)}\n`);
    if (!hasRoom) await once(gzip, "drain");
  }
  const producing = backupLines(pipeline, writeLine).finally(() => gzip.end());

  const [curveCount] = await Promise.all([producing, writing]);
  return curveCount;
}

export async function* readBackupFile(path: string): AsyncGenerator<BackupLine> {
  const input = new PassThrough();
  const reading = pipe(createReadStream(path), createGunzip(), input);
  // It is awaited below, but may reject before that, or after the caller has stopped reading.
  reading.catch(() => {});

  try {
    for await (const line of createInterface({ input })) yield JSON.parse(line);
    await reading;
  } catch (error) {
    throw new InputError(`${path} is not a whole backup (${messageOf(error)}). \`tenorline backup\` writes one.`);
  }
}

/** Reads the file through, so that a restore does not begin on one that is cut short or too new. */
export async function checkBackupFile(path: string): Promise<void> {
  let last: BackupLine | undefined;
  for await (const line of readBackupFile(path)) {
    // A file of another kind may hold any JSON, null included.
    if (!last && line?.kind !== "start") break;
    if (line.kind === "start" && line.format > FORMAT) {
      throw new InputError(`${path} has format ${line.format}, and this Tenorline reads up to ${FORMAT}. Upgrade it.`);
    }
    last = line;
  }
  if (last?.kind !== "end") throw new InputError(`${path} is not a whole backup. \`tenorline backup\` writes one.`);
}
