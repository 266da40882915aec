import kafkajs from "kafkajs";

/** Says that a literal follows, and that the next two bytes hold its length less one. */
const LITERAL_TAG = 61 << 2;

/** Snappy's format allows a block of one literal, with no compression at all. For 128 to 16,383 bytes. */
function literalBlock(content: Buffer): Buffer {
  const { length } = content;
  const lengthAsVarint = [0x80 | (length & 0x7f), length >> 7];
  const literalHeader = [LITERAL_TAG, (length - 1) & 0xff, (length - 1) >> 8];
  return Buffer.concat([Buffer.from(lengthAsVarint), Buffer.from(literalHeader), content]);
}

/** Lets this process's producers write batches in Snappy's format. */
export function registerSnappyWriter(): void {
  kafkajs.CompressionCodecs[kafkajs.CompressionTypes.Snappy] = () => ({
    compress: async ({ buffer }: any) => literalBlock(buffer),
    decompress: null,
  });
}
