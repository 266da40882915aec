// Bytes to text, by the mark that a file carries or else by what its bytes allow.
import iconv from "iconv-lite";

const MARKS = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
] as const;

/** A statistical guess fails on a file that is mostly digits, so each encoding must show a word for dates or years. */
const EAST_ASIAN = [
  ["shift_jis", /\d ?年|年月日|基準日|日付/],
  ["gb18030", /\d ?年|日期/],
  ["euc-kr", /\d ?년|일자|날짜/],
] as const;

export const startsWith = (bytes: Uint8Array, mark: readonly number[]): boolean =>
  mark.every((byte, i) => bytes[i] === byte);

/** Without a mark, UTF-16 shows in the zero byte of every digit. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, 4096);
  const zerosAt = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (zerosAt(1) > sample.length / 5) return "utf-16le";
  return zerosAt(0) > sample.length / 5 ? "utf-16be" : undefined;
}

export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wide = MARKS.find(([, mark]) => startsWith(bytes, mark))?.[0] ?? unmarkedUtf16(bytes);
  if (wide) return iconv.decode(buffer, wide);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const found = EAST_ASIAN.find(([encoding, words]) =>
      words.test(iconv.decode(buffer.subarray(0, 65_536), encoding)),
    );
    return iconv.decode(buffer, found?.[0] ?? "windows-1252").replace(/^ï»¿/, "");
  }
}
