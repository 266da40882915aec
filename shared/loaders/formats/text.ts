// Bytes to text. The encoding comes from the byte order mark, or else from what the bytes allow.
import iconv from "iconv-lite";
import type { Budget } from "./budget.ts";
import { ByteWriter } from "./byte-writer.ts";
import type { Source } from "./source.ts";

/** UTF-32 comes first, since its little-endian mark starts with UTF-16's. */
const BYTE_ORDER_MARKS = [
  { encoding: "utf-32le", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];
const UTF8_MARK = [0xef, 0xbb, 0xbf];
const CHUNK_BYTES = 65_536;
/** A byte of an older encoding takes up to three in UTF-8. */
const GREATEST_GROWTH = 3;

/** A statistical guess fails on a file that is mostly digits, so each encoding must show a word for dates or years. */
const LEGACY_ENCODINGS = [
  { encoding: "shift_jis", words: /\d ?年|年月日|基準日|日付/ },
  { encoding: "gb18030", words: /\d ?年|日期/ },
  { encoding: "euc-kr", words: /\d ?년|일자|날짜/ },
  { encoding: "big5", words: /日期|年期|利率/ },
  { encoding: "windows-1251", words: /дата|срок|доходност|ставк/i },
  { encoding: "windows-1253", words: /ημερομηνία/i },
  { encoding: "windows-874", words: /วันที่|เดือน/ },
  { encoding: "windows-1250", words: /miesi[ąę]c|dzień|rentowność|měsíc/i },
];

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

/** For bytes that are not Unicode. */
function legacyEncodingOf(buffer: Buffer): string {
  const sample = buffer.subarray(0, 65_536);
  const legacy = LEGACY_ENCODINGS.find(({ encoding, words }) => words.test(iconv.decode(sample, encoding)));
  return legacy?.encoding ?? "windows-1252";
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

/** The text's bytes and their encoding. A UTF-8 mark is dropped even where what follows is something else. */
function encodedText(bytes: Uint8Array): { buffer: Buffer; encoding: string } {
  const buffer = bufferOf(startsWith(bytes, UTF8_MARK) ? bytes.subarray(UTF8_MARK.length) : bytes);
  const encoding = wideEncodingOf(buffer) ?? (isUtf8(buffer) ? "utf8" : legacyEncodingOf(buffer));
  return { buffer, encoding };
}

export function decodeText(bytes: Uint8Array): string {
  const { buffer, encoding } = encodedText(bytes);
  return iconv.decode(buffer, encoding);
}

/** The file's own bytes if they are UTF-8, or else a converted copy. */
export function utf8Of({ name, bytes }: Source, budget: Budget): Buffer {
  const { buffer, encoding } = encodedText(bytes);
  if (encoding === "utf8") return buffer;

  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  const converted = new ByteWriter(name, budget, GREATEST_GROWTH * buffer.length);
  for (let start = 0; start < buffer.length; start += CHUNK_BYTES) {
    converted.write(Buffer.from(decoder.write(buffer.subarray(start, start + CHUNK_BYTES))));
  }
  converted.write(Buffer.from(decoder.end() ?? ""));
  return bufferOf(converted.bytes);
}
