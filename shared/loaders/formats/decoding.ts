// Bytes in any encoding to text.
import iconv from "iconv-lite";
import type { Budget } from "./budget.ts";
import { ByteWriter } from "./byte-writer.ts";
import { bufferOf, CHUNK_BYTES, unicodeText } from "./text.ts";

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

/** For bytes that are not Unicode. */
function legacyEncodingOf(buffer: Buffer): string {
  const sample = buffer.subarray(0, 65_536);
  const legacy = LEGACY_ENCODINGS.find(({ encoding, words }) => words.test(iconv.decode(sample, encoding)));
  return legacy?.encoding ?? "windows-1252";
}

export function decodeText(bytes: Uint8Array): string {
  const { buffer, encoding = legacyEncodingOf(buffer) } = unicodeText(bytes);
  return iconv.decode(buffer, encoding);
}

export function convertedToUtf8(name: string, text: ReturnType<typeof unicodeText>, budget: Budget): Buffer {
  const { buffer, encoding = legacyEncodingOf(buffer) } = text;
  const decoder = iconv.getDecoder(encoding as iconv.Encoding);
  const converted = new ByteWriter(name, budget, GREATEST_GROWTH * buffer.length);
  for (let start = 0; start < buffer.length; start += CHUNK_BYTES) {
    converted.write(Buffer.from(decoder.write(buffer.subarray(start, start + CHUNK_BYTES))));
  }
  converted.write(Buffer.from(decoder.end() ?? ""));
  return bufferOf(converted.bytes);
}
