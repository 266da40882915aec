// Which Unicode encoding a text has: by its byte order mark, or else by what its bytes allow.

/** UTF-32 comes first, since its little-endian mark starts with UTF-16's. */
const BYTE_ORDER_MARKS = [
  { encoding: "utf-32le", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];
const UTF8_MARK = [0xef, 0xbb, 0xbf];
export const CHUNK_BYTES = 65_536;

export const startsWith = (bytes: Uint8Array, signature: readonly number[]): boolean =>
  signature.every((byte, i) => bytes[i] === byte);

/** UTF-16 or UTF-32, if the bytes are in either. */
function wideEncodingOf(bytes: Uint8Array): string | undefined {
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => startsWith(bytes, mark));
  if (marked) return marked.encoding;

  // Without a mark, UTF-16 shows in the zero byte of every digit.
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zerosAt(1) > sample.length / 5) return "utf-16le";
  if (zerosAt(0) > sample.length / 5) return "utf-16be";
  return undefined;
}

export const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** In pieces, so that no copy of a large file is made. */
function isUtf8(bytes: Uint8Array): boolean {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  try {
    for (let start = 0; start < bytes.length; start += CHUNK_BYTES) {
      decoder.decode(bytes.subarray(start, start + CHUNK_BYTES), { stream: true });
    }
    decoder.decode();
    return true;
  } catch {
    return false;
  }
}

/** The text's bytes, and no encoding if they are not Unicode. A UTF-8 mark is dropped whatever follows it. */
export function unicodeText(bytes: Uint8Array): { buffer: Buffer; encoding: string | undefined } {
  const buffer = bufferOf(startsWith(bytes, UTF8_MARK) ? bytes.subarray(UTF8_MARK.length) : bytes);
  return { buffer, encoding: wideEncodingOf(buffer) ?? (isUtf8(buffer) ? "utf8" : undefined) };
}
