// The contract tests read real producers' batches. These are the forms that those producers do not write.
import kafkajs from "kafkajs";
import { expect, test } from "vitest";
import { registerCodecs } from "../../../../infra/kafka/codecs.ts";

registerCodecs();

async function read(codec: "Snappy" | "LZ4" | "ZSTD", hex: string) {
  const { decompress } = kafkajs.CompressionCodecs[kafkajs.CompressionTypes[codec]]();
  return String(await decompress(Buffer.from(hex.replaceAll(" ", ""), "hex")));
}

test("an LZ4 frame may have its content's size, checksums after its blocks, and blocks that are not compressed", async () => {
  const header = "04224d18 58 40 1000000000000000 00";
  const checksum = "ffffffff";
  const stored = "03000080 616263";
  // One literal, seven bytes from four back, and five literals.
  const compressed = "0a000000 13 64 0400 50 76777879 7a";
  expect(await read("LZ4", `${header} ${stored} ${checksum} ${compressed} ${checksum} 00000000`)).toBe(
    "abcdabcdabcvwxyz",
  );
});

test.each(["Snappy", "LZ4", "ZSTD"] as const)("a damaged %s batch is named, and not fetched again", async (codec) => {
  await expect(read(codec, "10 f0 ff 00 00 00 00 00")).rejects.toMatchObject({
    message: expect.stringContaining(`compressed with ${codec} cannot be read`),
    retriable: false,
  });
});
