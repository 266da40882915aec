import { createReadStream } from "node:fs";
import { readFile, stat, writeFile } from "node:fs/promises";
import type { Readable } from "node:stream";
import { LIMITS, megabytes } from "../../shared/loaders/formats/limits.ts";
import type { Source } from "../../shared/loaders/formats/source.ts";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { keepHeapSmall } from "./heap.ts";

export const STANDARD_INPUT = "-";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path.",
  ENOTDIR: "there is no such file. Check the path.",
  EISDIR: "this is a folder. Name the files in it.",
  EACCES: "permission to read it is denied.",
};

const LARGE_BYTES = 4 * 2 ** 20;
const VERY_LARGE = { bytes: 32 * 2 ** 20, garbagePercent: 25 };

/** An archive, a workbook or Parquet may hold a large table in few bytes. Unlike text, each soon has a zero byte. */
const isPacked = ({ bytes }: Source) => bytes.subarray(0, 4096).includes(0);

/** Reads each path once; `-` is standard input. All are held at once, so they share the limit on size. */
export async function readSources(paths: readonly string[]): Promise<Source[]> {
  const sources: Source[] = [];
  let room = LIMITS.fileBytes;
  for (const path of new Set(paths)) {
    const source = await readSource(path, room);
    sources.push(source);
    room -= source.bytes.length;
  }
  // Garbage would otherwise double the memory that a large table takes.
  const bytes = LIMITS.fileBytes - room;
  if (bytes > VERY_LARGE.bytes) keepHeapSmall(VERY_LARGE.garbagePercent);
  else if (bytes > LARGE_BYTES || sources.some(isPacked)) keepHeapSmall();
  return sources;
}

/** `-` is standard input. */
export async function readSource(path: string, mostBytes: number = LIMITS.fileBytes): Promise<Source> {
  if (path === STANDARD_INPUT) return readStream("standard input", process.stdin, mostBytes);
  if (/^https?:\/\//i.test(path)) throw new InputError(`${path}: this is a URL. Download it, or poll it as a feed.`);

  try {
    const status = await stat(path);
    if (status.size > mostBytes) throw tooLarge(path, mostBytes);
    if (status.isFile() && status.size > 0) return { name: path, bytes: await readFile(path) };
    return await readStream(path, createReadStream(path), mostBytes);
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

/** Pipes and devices have no size to ask for. Of the room that is taken, only the part that is written costs memory. */
async function readStream(name: string, stream: Readable, mostBytes: number): Promise<Source> {
  const room = Buffer.allocUnsafeSlow(mostBytes);
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if (length + chunk.length > mostBytes) throw tooLarge(name, mostBytes);
    length += chunk.copy(room, length);
  }
  return { name, bytes: room.subarray(0, length) };
}

function tooLarge(name: string, mostBytes: number): InputError {
  const limit = `over the limit of ${megabytes(LIMITS.fileBytes)}`;
  if (mostBytes === LIMITS.fileBytes) return new InputError(`${name}: the file is ${limit}. Split it by date.`);
  return new InputError(`${name}: with the files before it, it is ${limit}. Read fewer at once.`);
}
