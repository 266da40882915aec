// Unpacks gzip and zip within limits, since a small archive can unpack to more than memory holds.
import { Gunzip, unzipSync } from "fflate";
import { InputError, messageOf } from "../../util/errors.ts";
import { LIMITS, megabytes } from "./limits.ts";
import type { Source } from "./source.ts";

const GZIP_CHUNK_BYTES = 16_384;

/** What may still be unpacked from one file. The archives inside it share its budget. */
export interface UnpackBudget {
  bytes: number;
}

export const fullBudget = (): UnpackBudget => ({ bytes: LIMITS.unpackedBytes });

function spend(name: string, budget: UnpackBudget, bytes: number): void {
  budget.bytes -= bytes;
  if (budget.bytes < 0) {
    throw new InputError(
      `${name}: it unpacks to over the limit of ${megabytes(LIMITS.unpackedBytes)}. Split it by date.`,
    );
  }
}

function reportingDamage<Result>(name: string, unpack: () => Result): Result {
  try {
    return unpack();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the archive is damaged or cut off (${messageOf(error)}). Download it again.`);
  }
}

export function gunzip({ name, bytes }: Source, budget: UnpackBudget): Uint8Array {
  const chunks: Uint8Array[] = [];
  const stream = new Gunzip((chunk) => {
    spend(name, budget, chunk.length);
    chunks.push(chunk);
  });

  return reportingDamage(name, () => {
    // Small pieces, so that the limit is met long before memory runs out.
    for (let start = 0; start < bytes.length; start += GZIP_CHUNK_BYTES) {
      const end = start + GZIP_CHUNK_BYTES;
      stream.push(bytes.subarray(start, end), end >= bytes.length);
    }
    return Buffer.concat(chunks);
  });
}

/** The wanted members' bytes, by path. */
export function unzip(
  { name, bytes }: Source,
  isWanted: (path: string) => boolean = () => true,
  budget = fullBudget(),
): Record<string, Uint8Array> {
  let entries = 0;
  const filter = (member: { name: string; originalSize: number }) => {
    entries++;
    if (entries > LIMITS.archiveEntries) {
      throw new InputError(`${name}: it holds over ${LIMITS.archiveEntries} files. Unpack those you need.`);
    }
    if (!isWanted(member.name)) return false;
    spend(name, budget, member.originalSize);
    return true;
  };
  return reportingDamage(name, () => unzipSync(bytes, { filter }));
}
