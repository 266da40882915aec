// A JSON value as a tag and what sets it apart from a reference, which is what the row before had in its place.
// Part of store format 2. The tags below `TAG`'s are the codes of numbers.ts.
import type { ByteReader, ByteWriter } from "./bytes.ts";
import {
  areNumbers,
  LAST_NUMBER_CODE,
  type Numbers,
  readNumber,
  readNumbers,
  writeNumber,
  writeNumbers,
} from "./numbers.ts";

const TAG = {
  false: 16,
  true: 17,
  /** The length of the start that it shares with the reference, and the rest. */
  ascii: 18,
  utf16: 19,
  /** Twelve hexadecimal digits, in six bytes. */
  digest: 20,
  numbers: 21,
  /** Its size, and the numbers of its lower triangle. */
  symmetric: 22,
  array: 23,
  /** The number of its list of keys, the list if it is new, a bit for each value that differs, and those values. */
  object: 24,
} as const;

const HALF_DIGEST = { digits: 6, bytes: 3 };
const LAST_ASCII = 0x7f;
const NO_DIGITS = -1;
/** By the code of a character. */
const HEX_DIGITS = Int8Array.from({ length: LAST_ASCII + 1 }, (_, code) =>
  "0123456789abcdef".indexOf(String.fromCharCode(code)),
);

type Fields = Readonly<Record<string, unknown>>;

const NO_ITEMS: readonly unknown[] = [];
const NO_KEYS: readonly string[] = [];
const NO_FIELDS: Fields = {};
const asArray = (value: unknown): readonly unknown[] => (Array.isArray(value) ? value : NO_ITEMS);
const asText = (value: unknown): string => (typeof value === "string" ? value : "");
const asFields = (value: unknown): Fields => (isPlainObject(value) ? value : NO_FIELDS);

export function isPlainObject(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** The value holds something that JSON would turn into something else, such as NaN or a date. */
export class NotPlainJson extends Error {}

/** Writes the values of one block, which share their lists of keys. */
export class ValueWriter {
  readonly #writer: ByteWriter;
  #keyLists: (readonly string[])[] = [];

  constructor(writer: ByteWriter) {
    this.#writer = writer;
  }

  /** The lists of keys are spelled out again after this. */
  forgetKeys(): void {
    this.#keyLists = [];
  }

  write(value: unknown, reference: unknown): void {
    const writer = this.#writer;
    if (value === null || Number.isFinite(value)) {
      const tagAt = writer.zeros(1);
      writer.setBits(tagAt, writeNumber(writer, value as number | null, reference));
    } else if (typeof value === "string") {
      this.#writeText(value, asText(reference));
    } else if (typeof value === "boolean") {
      writer.byte(value ? TAG.true : TAG.false);
    } else if (Array.isArray(value)) {
      this.#writeArray(value, asArray(reference));
    } else if (isPlainObject(value)) {
      this.writeObject(value, reference, NO_KEYS);
    } else {
      throw new NotPlainJson();
    }
  }

  #writeText(text: string, reference: string): void {
    const writer = this.#writer;
    if (text.length === 2 * HALF_DIGEST.digits && this.#writeDigest(text)) return;

    const shorter = Math.min(text.length, reference.length);
    let shared = 0;
    while (shared < shorter && text.charCodeAt(shared) === reference.charCodeAt(shared)) shared++;
    if (!isAsciiFrom(text, shared)) {
      writer.byte(TAG.utf16);
      writer.text(text, "utf16le");
      return;
    }
    writer.byte(TAG.ascii);
    writer.count(shared);
    writer.count(text.length - shared);
    for (let i = shared; i < text.length; i++) writer.byte(text.charCodeAt(i));
  }

  /** Returns false if the text is none. */
  #writeDigest(text: string): boolean {
    const first = halfDigest(text, 0);
    const second = halfDigest(text, HALF_DIGEST.digits);
    if (first === NO_DIGITS || second === NO_DIGITS) return false;
    this.#writer.byte(TAG.digest);
    this.#writer.word(0, first, HALF_DIGEST.bytes);
    this.#writer.word(0, second, HALF_DIGEST.bytes);
    return true;
  }

  #writeArray(items: readonly unknown[], references: readonly unknown[]): void {
    const writer = this.#writer;
    if (areNumbers(items)) {
      writer.byte(TAG.numbers);
      writeNumbers(writer, items, references);
    } else if (isSymmetric(items)) {
      writer.byte(TAG.symmetric);
      writer.count(items.length);
      writeNumbers(writer, lowerTriangle(items, items.length) as Numbers, lowerTriangle(references, items.length));
    } else {
      writer.byte(TAG.array);
      writer.count(items.length);
      for (let i = 0; i < items.length; i++) this.write(items.at(i), references.at(i));
    }
  }

  /** The keys in `blanked` keep their place, but with null for their values. */
  writeObject(fields: object, before: unknown, blanked: readonly string[]): void {
    const writer = this.#writer;
    const references = asFields(before);
    const keys = Object.keys(fields);
    const values: unknown[] = Object.values(fields);
    if (values.includes(undefined)) dropUndefined(keys, values);
    for (const key of blanked) values[keys.indexOf(key)] = null;
    writer.byte(TAG.object);
    this.#writeKeys(keys);

    const changesAt = writer.zeros((keys.length + 7) >> 3);
    for (let i = 0; i < keys.length; i++) {
      const value = values[i];
      const reference = references[keys[i]!];
      if (isRepeated(value, reference)) continue;
      writer.setBits(changesAt + (i >> 3), 1 << (i & 7));
      this.write(value, reference);
    }
  }

  #writeKeys(keys: readonly string[]): void {
    const known = this.#keyLists.findIndex((list) => areSameKeys(list, keys));
    this.#writer.count(known + 1);
    if (known >= 0) return;
    // Assigning this key would set the prototype.
    if (keys.includes("__proto__")) throw new NotPlainJson();
    this.#keyLists.push(keys);
    this.#writer.count(keys.length);
    for (const key of keys) this.#writeText(key, "");
  }
}

export class ValueReader {
  readonly #reader: ByteReader;
  #keyLists: (readonly string[])[] = [];

  constructor(reader: ByteReader) {
    this.#reader = reader;
  }

  forgetKeys(): void {
    this.#keyLists = [];
  }

  read(reference: unknown): unknown {
    const reader = this.#reader;
    const tag = reader.byte();
    if (tag <= LAST_NUMBER_CODE) return readNumber(reader, tag, reference);
    switch (tag) {
      case TAG.false:
        return false;
      case TAG.true:
        return true;
      case TAG.ascii:
        return asText(reference).slice(0, reader.count()) + reader.text("latin1");
      case TAG.utf16:
        return reader.text("utf16le");
      case TAG.digest:
        return this.#readHalfDigest() + this.#readHalfDigest();
      case TAG.numbers:
        return readNumbers(reader, asArray(reference));
      case TAG.symmetric:
        return this.#readSymmetric(asArray(reference));
      case TAG.array:
        return Array.from({ length: reader.count() }, (_, i) => this.read(asArray(reference)[i]));
      case TAG.object:
        return this.#readObject(asFields(reference));
      default:
        throw new RangeError(`A block of rows in Redis has the unknown tag ${tag}.`);
    }
  }

  #readHalfDigest(): string {
    return this.#reader.halfWord(HALF_DIGEST.bytes).toString(16).padStart(HALF_DIGEST.digits, "0");
  }

  #readSymmetric(references: readonly unknown[]): unknown[][] {
    const size = this.#reader.count();
    const triangle = readNumbers(this.#reader, lowerTriangle(references, size));
    const entry = (row: number, column: number) => triangle[(row * (row + 1)) / 2 + column];
    const matrix: unknown[][] = [];
    for (let i = 0; i < size; i++) {
      const row: unknown[] = [];
      for (let j = 0; j < size; j++) row.push(j <= i ? entry(i, j) : entry(j, i));
      matrix.push(row);
    }
    return matrix;
  }

  #readObject(references: Fields): Fields {
    const reader = this.#reader;
    const keys = this.#readKeys();
    const changesAt = reader.skip((keys.length + 7) >> 3);
    const fields: Record<string, unknown> = {};
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i]!;
      const reference = references[key];
      const isChanged = reader.byteAt(changesAt + (i >> 3)) & (1 << (i & 7));
      if (isChanged) fields[key] = this.read(reference);
      else fields[key] = Array.isArray(reference) ? reference.slice() : reference;
    }
    return fields;
  }

  #readKeys(): readonly string[] {
    const known = this.#reader.count() - 1;
    if (known >= 0) return this.#keyLists[known]!;
    const keys = Array.from({ length: this.#reader.count() }, () => this.read("") as string);
    this.#keyLists.push(keys);
    return keys;
  }
}

/** As JSON does. */
function dropUndefined(keys: string[], values: unknown[]): void {
  let kept = 0;
  for (let i = 0; i < keys.length; i++) {
    if (values[i] === undefined) continue;
    keys[kept] = keys[i]!;
    values[kept++] = values[i];
  }
  while (keys.length > kept) keys.pop();
}

function halfDigest(text: string, start: number): number {
  let value = 0;
  for (let i = start; i < start + HALF_DIGEST.digits; i++) {
    const digit = HEX_DIGITS[Math.min(text.charCodeAt(i), LAST_ASCII)]!;
    if (digit === NO_DIGITS) return NO_DIGITS;
    value = 16 * value + digit;
  }
  return value;
}

function isAsciiFrom(text: string, start: number): boolean {
  for (let i = start; i < text.length; i++) {
    if (text.charCodeAt(i) > LAST_ASCII) return false;
  }
  return true;
}

const isScalar = (value: unknown) => value === null || (typeof value !== "object" && typeof value !== "function");

/** Only scalars and lists of them count, so that two rows that are read never share an object. */
function isRepeated(value: unknown, reference: unknown): boolean {
  if (!Array.isArray(value)) return value === reference && isScalar(value);
  if (!Array.isArray(reference) || value.length !== reference.length) return false;
  for (let i = 0; i < value.length; i++) {
    const item = value.at(i);
    if (item !== reference.at(i) || !isScalar(item)) return false;
  }
  return true;
}

function areSameKeys(some: readonly string[], others: readonly string[]): boolean {
  if (some.length !== others.length) return false;
  for (let i = 0; i < some.length; i++) {
    if (some[i] !== others[i]) return false;
  }
  return true;
}

function isSymmetric(rows: readonly unknown[]): boolean {
  for (let i = 0; i < rows.length; i++) {
    const row = rows.at(i);
    if (!areNumbers(row) || row.length !== rows.length) return false;
    for (let j = 0; j < i; j++) {
      if (row.at(j) !== (rows.at(j) as Numbers).at(i)) return false;
    }
  }
  return true;
}

function lowerTriangle(rows: readonly unknown[], size: number): unknown[] {
  const entries: unknown[] = [];
  for (let i = 0; i < size; i++) {
    const row = asArray(rows.at(i));
    for (let j = 0; j <= i; j++) entries.push(row.at(j));
  }
  return entries;
}
