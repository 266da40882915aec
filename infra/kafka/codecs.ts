// Reads the batches of other producers. kafkajs has gzip only, and we compress nothing ourselves.
import { createRequire } from "node:module";
import { decompress as decompressZstd } from "fzstd";
import { snappyUncompressor } from "hysnappy";
import kafkajs from "kafkajs";
import { messageOf } from "../../shared/util/errors.ts";

/** Java's client frames Snappy's blocks as the xerial library does, and librdkafka sends one bare block. */
const XERIAL = { magic: Buffer.from("\x82SNAPPY\0", "latin1"), headerBytes: 16 };
const LZ4 = { flagsAt: 4, headerBytes: 7, hasBlockChecksums: 0x10, hasContentSize: 0x08, isStored: 2 ** 31 };
const LENGTH_BYTES = 4;
const CHECKSUM_BYTES = 4;
const CONTENT_SIZE_BYTES = 8;

/** The types that are published for it are wrong. */
const lz4: {
  decompressBound(frame: Buffer): number;
  /** Returns how far the content is filled afterwards. */
  decompressBlock(frame: Buffer, content: Buffer, start: number, length: number, filled: number): number;
} = createRequire(import.meta.url)("lz4js");

let uncompressSnappy: ReturnType<typeof snappyUncompressor> | undefined;

/** A block begins with its content's length, in groups of seven bits with the lowest first. */
function readSnappyBlock(block: Buffer): Uint8Array {
  let length = 0;
  for (const [i, byte] of block.entries()) {
    length += (byte & 0x7f) * 128 ** i;
    if (byte < 0x80) break;
  }
  uncompressSnappy ??= snappyUncompressor();
  return uncompressSnappy(block, length);
}

function readSnappy(batch: Buffer): Uint8Array {
  if (!batch.subarray(0, XERIAL.magic.length).equals(XERIAL.magic)) return readSnappyBlock(batch);

  const blocks: Uint8Array[] = [];
  for (let at = XERIAL.headerBytes; at < batch.length; ) {
    const start = at + LENGTH_BYTES;
    at = start + batch.readUInt32BE(at);
    blocks.push(readSnappyBlock(batch.subarray(start, at)));
  }
  return Buffer.concat(blocks);
}

/** The frame is walked here, since lz4js looks for a block's checksum before the block and not after it. */
function readLz4(frame: Buffer): Uint8Array {
  const content = Buffer.alloc(lz4.decompressBound(frame));
  const flags = frame.readUInt8(LZ4.flagsAt);
  const checksumBytes = flags & LZ4.hasBlockChecksums ? CHECKSUM_BYTES : 0;

  let at = LZ4.headerBytes + (flags & LZ4.hasContentSize ? CONTENT_SIZE_BYTES : 0);
  let filled = 0;
  for (let header = frame.readUInt32LE(at); header !== 0; header = frame.readUInt32LE(at)) {
    const start = at + LENGTH_BYTES;
    const length = header % LZ4.isStored;
    if (header >= LZ4.isStored) filled += frame.copy(content, filled, start, start + length);
    else filled = lz4.decompressBlock(frame, content, start, length, filled);
    at = start + length + checksumBytes;
  }
  return content.subarray(0, filled);
}

function register(name: "Snappy" | "LZ4" | "ZSTD", read: (batch: Buffer) => Uint8Array): void {
  async function decompress(batch: Buffer): Promise<Buffer> {
    try {
      const content = read(batch);
      return Buffer.from(content.buffer, content.byteOffset, content.length);
    } catch (error) {
      const cure = "Move the group's offset past it, and send its messages again.";
      const message = `A batch that is compressed with ${name} cannot be read (${messageOf(error)}). ${cure}`;
      // kafkajs would otherwise fetch the same batch for ever.
      throw Object.assign(new Error(message), { retriable: false });
    }
  }
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes[name]] = () => ({ decompress });
}

export function registerCodecs(): void {
  register("Snappy", readSnappy);
  register("LZ4", readLz4);
  register("ZSTD", (batch) => decompressZstd(batch));
}
