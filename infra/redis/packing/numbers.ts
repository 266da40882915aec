// A number as a code of four bits and some bytes, given a reference that is probably near it. Part of store format 2.
//
//   0 to 8     So many low bytes of its bits XOR the reference's. The higher ones are zero.
//   9          Null.
//   10 to 13   A whole number of ones, hundredths, ten-thousandths or millionths, as a quote is.
//
// The files of this folder read a row's arrays with `at`. Where `[i]` meets arrays of several kinds, V8 converts them
// all to boxed numbers, and from then on makes them so in the models too, which slows the filter by a tenth.
import type { ByteReader, ByteWriter } from "./bytes.ts";

export type Numbers = readonly (number | null)[];

export const LAST_NUMBER_CODE = 13;
const NULL = 9;
const FIRST_DECIMAL = 10;
const SCALES = [1, 1e2, 1e4, 1e6];
const FINEST_SCALE = 1e6;
/** Its millionths still fit a count. */
const LARGEST_DECIMAL = 1000;

const bits = new DataView(new ArrayBuffer(16));

/** Anything but a finite number stands for zero. Adding zero turns −0 into 0, as JSON does. */
const asReference = (reference: unknown): number => (Number.isFinite(reference) ? (reference as number) + 0 : 0);

/** For null or a finite number. Writes the bytes, and returns the code. */
export function writeNumber(writer: ByteWriter, value: number | null, reference: unknown): number {
  if (value === null) return NULL;
  const near = asReference(reference);
  if (value === near) return 0;
  if (Math.abs(value) < LARGEST_DECIMAL && isMultiple(value, FINEST_SCALE)) return writeDecimal(writer, value);

  bits.setFloat64(0, value, true);
  bits.setFloat64(8, near, true);
  const low = bits.getInt32(0, true) ^ bits.getInt32(8, true);
  const high = bits.getInt32(4, true) ^ bits.getInt32(12, true);
  const size = high === 0 ? 4 - (Math.clz32(low) >> 3) : 8 - (Math.clz32(high) >> 3);
  writer.word(high, low, size);
  return size;
}

const isMultiple = (value: number, scale: number) => Math.round(value * scale) / scale === value;

function writeDecimal(writer: ByteWriter, value: number): number {
  let i = 0;
  while (!isMultiple(value, SCALES[i]!)) i++;
  const units = Math.round(value * SCALES[i]!);
  // The sign goes to the lowest bit.
  writer.count(((units << 1) ^ (units >> 31)) >>> 0);
  return FIRST_DECIMAL + i;
}

export function readNumber(reader: ByteReader, code: number, reference: unknown): number | null {
  if (code === NULL) return null;
  if (code >= FIRST_DECIMAL) {
    const count = reader.count();
    return ((count >>> 1) ^ -(count & 1)) / SCALES[code - FIRST_DECIMAL]!;
  }

  const low = reader.halfWord(Math.min(code, 4));
  const high = reader.halfWord(Math.max(code - 4, 0));
  bits.setFloat64(0, asReference(reference));
  bits.setInt32(0, bits.getInt32(0) ^ high);
  bits.setInt32(4, bits.getInt32(4) ^ low);
  return bits.getFloat64(0);
}

export function areNumbers(values: unknown): values is Numbers {
  if (!Array.isArray(values)) return false;
  for (let i = 0; i < values.length; i++) {
    const value = values.at(i);
    if (value !== null && !Number.isFinite(value)) return false;
  }
  return true;
}

/** Their count, their codes in pairs, and then their bytes. */
export function writeNumbers(writer: ByteWriter, values: Numbers, references: readonly unknown[]): void {
  writer.count(values.length);
  const codesAt = writer.zeros((values.length + 1) >> 1);
  for (let i = 0; i < values.length; i++) {
    const code = writeNumber(writer, values.at(i)!, references.at(i));
    writer.setBits(codesAt + (i >> 1), code << (4 * (i & 1)));
  }
}

export function readNumbers(reader: ByteReader, references: readonly unknown[]): (number | null)[] {
  const count = reader.count();
  const codesAt = reader.skip((count + 1) >> 1);
  const values: (number | null)[] = [];
  for (let i = 0; i < count; i++) {
    const code = (reader.byteAt(codesAt + (i >> 1)) >> (4 * (i & 1))) & 0xf;
    values.push(readNumber(reader, code, references.at(i)));
  }
  return values;
}
