// Unpacks gzip and zip within limits, since a small archive can unpack to more than memory holds.
import { Gunzip, unzipSync } from "fflate";
import { InputError, messageOf } from "../../util/errors.ts";
import { type Budget, fullBudget, spendBytes } from "./budget.ts";
import { ByteWriter } from "./byte-writer.ts";
import { LIMITS } from "./limits.ts";
import type { Source } from "./source.ts";

const GZIP_CHUNK_BYTES = 16_384;
/** Deflate cannot do better. */
const GREATEST_RATIO = 1032;

function reportingDamage<Result>(name: string, unpack: () => Result): Result {
  try {
    return unpack();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${name}: the archive is damaged or cut off (${messageOf(error)}). Download it again.`);
  }
}

export function gunzip({ name, bytes }: Source, budget: Budget): Uint8Array {
  const unpacked = new ByteWriter(name, budget, GREATEST_RATIO * bytes.length);
  const stream = new Gunzip((chunk) => unpacked.write(chunk));

  return reportingDamage(name, () => {
    // Small pieces, so that the limit is met long before memory runs out.
    for (let start = 0; start < bytes.length; start += GZIP_CHUNK_BYTES) {
      const end = start + GZIP_CHUNK_BYTES;
      stream.push(bytes.subarray(start, end), end >= bytes.length);
    }
    return unpacked.bytes;
  });
}

/** Each member's unpacked size, by path. Nothing is unpacked. */
export function memberSizes({ name, bytes }: Source): Map<string, number> {
  const sizes = new Map<string, number>();
  let entries = 0;
  const filter = (member: { name: string; originalSize: number }) => {
    entries++;
    if (entries > LIMITS.archiveEntries) {
      throw new InputError(`${name}: it holds over ${LIMITS.archiveEntries} files. Unpack those you need.`);
    }
    sizes.set(member.name, member.originalSize);
    return false;
  };
  reportingDamage(name, () => unzipSync(bytes, { filter }));
  return sizes;
}

/** The wanted members' bytes, by path. */
export function unzip(
  source: Source,
  isWanted: (path: string) => boolean = () => true,
  budget = fullBudget(),
): Record<string, Uint8Array> {
  const { name, bytes } = source;
  const paths = new Set([...memberSizes(source).keys()].filter(isWanted));
  const filter = (member: { name: string; size: number; originalSize: number }) => {
    if (!paths.has(member.name)) return false;
    spendBytes(name, budget, Math.max(member.size, member.originalSize));
    return true;
  };
  return reportingDamage(name, () => unzipSync(bytes, { filter }));
}
