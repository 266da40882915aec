// Bytes to text. The encoding comes from the byte order mark, or else from what the bytes allow.
import iconv from "iconv-lite";

/** UTF-32 comes first, since its little-endian mark starts with UTF-16's. */
const BYTE_ORDER_MARKS = [
  { encoding: "utf-32le", mark: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", mark: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", mark: [0xff, 0xfe] },
  { encoding: "utf-16be", mark: [0xfe, 0xff] },
];
const UTF8_MARK_IN_WINDOWS_1252 = /^ï»¿/;

/** A statistical guess fails on a file that is mostly digits, so each encoding must show a word for dates or years. */
const EAST_ASIAN_ENCODINGS = [
  { encoding: "shift_jis", words: /\d ?年|年月日|基準日|日付/ },
  { encoding: "gb18030", words: /\d ?年|日期/ },
  { encoding: "euc-kr", words: /\d ?년|일자|날짜/ },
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
  const eastAsian = EAST_ASIAN_ENCODINGS.find(({ encoding, words }) => words.test(iconv.decode(sample, encoding)));
  return eastAsian?.encoding ?? "windows-1252";
}

export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wideEncoding = wideEncodingOf(bytes);
  if (wideEncoding) return iconv.decode(buffer, wideEncoding);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return iconv.decode(buffer, legacyEncodingOf(buffer)).replace(UTF8_MARK_IN_WINDOWS_1252, "");
  }
}
