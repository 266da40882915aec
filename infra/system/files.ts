import { createReadStream } from "node:fs";
import { stat, writeFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { LIMITS, megabytes } from "../../shared/loaders/formats/limits.ts";
import type { Source } from "../../shared/loaders/formats/source.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { readBounded } from "./streams.ts";

export const STANDARD_INPUT = "-";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "there is no such file. Check the path.",
  EISDIR: "this is a folder. Name the files in it.",
  EACCES: "permission to read it is denied.",
};

const CHUNK_BYTES = 2 ** 20;

/** Reads each path once; `-` is standard input. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  for (const path of new Set(paths)) sources.push(await readSource(path));
  return sources;
}

/** `-` is standard input. */
export async function readSource(path: string): Promise<Source> {
  if (path === STANDARD_INPUT) return readStream("standard input", process.stdin);
  if (/^https?:\/\//i.test(path)) throw new InputError(`${path}: this is a URL. Download it, or poll it as a feed.`);

  try {
    const { size } = await stat(path);
    if (size > LIMITS.fileBytes) throw tooLarge(path);
    return await readStream(path, createReadStream(path, { highWaterMark: CHUNK_BYTES }));
  } catch (error) {
    if (error instanceof InputError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`${path}: ${CAUSES[String(code)] ?? messageOf(error)}`);
  }
}

export async function writeText(path: string, text: string): Promise<void> {
  try {
    await writeFile(path, text);
  } catch (error) {
    throw unwritableFile(path, error);
  }
}

export function unwritableFile(path: string, error: unknown): InputError {
  return new InputError(`${path} cannot be written (${messageOf(error)}). Check its folder.`);
}

/** Pipes and devices have no size to ask for, so the bytes are counted as they come. */
async function readStream(name: string, stream: Readable): Promise<Source> {
  const bytes = await readBounded(stream, LIMITS.fileBytes, () => tooLarge(name));
  return { name, bytes };
}

function tooLarge(name: string): InputError {
  return new InputError(`${name}: the file is over the limit of ${megabytes(LIMITS.fileBytes)}. Split it by date.`);
}
