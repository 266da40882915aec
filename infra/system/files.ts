import { createReadStream } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { LIMITS, megabytes } from "../../shared/loaders/formats/limits.ts";
import type { Source } from "../../shared/loaders/formats/source.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";

const STANDARD_INPUT = "-";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "there is no such file. Check the path.",
  EISDIR: "this is a folder. Name the files in it.",
  EACCES: "permission to read it is denied.",
};

const tooLarge = (name: string) =>
  new InputError(`${name}: the file is over the limit of ${megabytes(LIMITS.fileBytes)}. Split it by date.`);

/** Pipes and devices have no size to ask for, so the bytes are counted as they come. */
async function drain(name: string, stream: Readable): Promise<Source> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > LIMITS.fileBytes) throw tooLarge(name);
    chunks.push(chunk);
  }
  return { name, bytes: Buffer.concat(chunks, size) };
}

async function readSource(path: string): Promise<Source> {
  if (path === STANDARD_INPUT) return drain("standard input", process.stdin);
  if (/^https?:\/\//i.test(path)) throw new InputError(`${path}: this is a URL. Download it, or poll it as a feed.`);
  try {
    if ((await stat(path)).size > LIMITS.fileBytes) throw tooLarge(path);
    return await drain(path, createReadStream(path, { highWaterMark: 2 ** 20 }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path}: ${CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error)}`);
  }
}

export async function writeText(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw new InputError(`${path} cannot be written (${messageOf(error)}). Check its folder.`);
  }
}

/** Reads each path once; `-` is standard input. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of new Set(paths)) sources.push(await readSource(path));
  return sources;
}
