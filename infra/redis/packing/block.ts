// Consecutive rows of a table in one Redis value, each packed against the one before. Part of store format 2.
//
// The header, which entries.lua reads too: the byte 255, with which no text starts; whether the block is full; the
// count of its rows; the size of its first key, in four bytes with the lowest first; and that key.
// Then for each row: its key, its kind, and its value.
import type { Row } from "../../../shared/pipeline/ports/ports.ts";
import { ParsedRow } from "../../../shared/pipeline/store/parsed-row.ts";
import { ByteReader, ByteWriter } from "./bytes.ts";
import { readNumbers, writeNumbers } from "./numbers.ts";
import { curveReferences, type FactorState, isFactorState } from "./state-references.ts";
import { NotPlainJson, ValueReader, ValueWriter } from "./values.ts";

/** A field of a table's hash, with its value. */
export interface Entry {
  readonly lastKey: string;
  readonly bytes: Buffer;
}

const BLOCK_MARK = 0xff;
const HEADER = { isFullAt: 1, countAt: 2, keySizeAt: 3, keyAt: 7 };
const KIND = { text: 0, json: 1, factorState: 2 } as const;
/** Of a state. They follow its other fields, from which their references are made. */
const CURVE_KEYS = ["fitted", "uncertainty"];

/** With Redis's own header, a block then just fits one of its allocator's sizes. */
const MOST_BYTES = 2 ** 14 - 8;
/** One row is found by unpacking those before it. */
const MOST_ROWS = 128;

const writer = new ByteWriter();

export const isBlock = (stored: Buffer): boolean => stored[0] === BLOCK_MARK;

const rowsAt = (block: Buffer) => HEADER.keyAt + block.readUInt32LE(HEADER.keySizeAt);

export const firstKeyOf = (block: Buffer): string => block.toString("utf8", HEADER.keyAt, rowsAt(block));

/** The rows are in the order of their keys. Every block but the last is full. */
export function packBlocks(rows: readonly Row[]): Entry[] {
  const blocks: Entry[] = [];
  for (let start = 0; start < rows.length; ) {
    const end = writeBlock(rows, start);
    blocks.push({ lastKey: rows[end - 1]!.key, bytes: Buffer.from(writer.written) });
    start = end;
  }
  return blocks;
}

/** Fills the writer with one block, and returns the index of the first row that is left. */
function writeBlock(rows: readonly Row[], start: number): number {
  let keyBefore = rows[start]!.key;
  const firstKey = Buffer.from(keyBefore);
  writer.length = 0;
  writer.byte(BLOCK_MARK);
  writer.zeros(HEADER.keySizeAt - HEADER.isFullAt);
  writer.word(0, firstKey.length, HEADER.keyAt - HEADER.keySizeAt);
  for (const byte of firstKey) writer.byte(byte);

  const values = new ValueWriter(writer);
  let valueBefore: unknown;
  let end = start;
  for (; end < rows.length && end - start < MOST_ROWS; end++) {
    const row = rows[end]!;
    const lengthBefore = writer.length;
    values.write(row.key, keyBefore);
    keyBefore = row.key;
    valueBefore = writeRow(values, row, valueBefore);
    if (writer.length > MOST_BYTES && end > start) {
      writer.length = lengthBefore;
      break;
    }
  }

  writer.setBits(HEADER.isFullAt, Number(end < rows.length));
  writer.setBits(HEADER.countAt, end - start);
  return end;
}

/** Returns the reference for the next row. */
function writeRow(values: ValueWriter, row: Row, before: unknown): unknown {
  const start = writer.length;
  const value = row.parsed === undefined ? parseExactly(row.value) : row.parsed;
  try {
    writeValue(values, value, before);
    return value;
  } catch (error) {
    if (!(error instanceof NotPlainJson)) throw error;
    writer.length = start;
    writer.byte(KIND.text);
    writer.text(row.value, "utf8");
    values.forgetKeys();
    return undefined;
  }
}

/** Undefined unless the value would give the very same text again. */
function parseExactly(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return JSON.stringify(value) === text ? value : undefined;
  } catch {
    return undefined;
  }
}

function writeValue(values: ValueWriter, value: unknown, before: unknown): void {
  if (!isFactorState(value)) {
    writer.byte(KIND.json);
    values.write(value, before);
    return;
  }
  const references = curveReferences(value);
  writer.byte(KIND.factorState);
  values.writeObject(value, before, CURVE_KEYS);
  writeNumbers(writer, value.fitted, references.fitted);
  writeNumbers(writer, value.uncertainty, references.uncertainty);
}

export function* unpackBlock(block: Buffer): Generator<Row> {
  const reader = new ByteReader(block, rowsAt(block));
  const values = new ValueReader(reader);
  let key = firstKeyOf(block);
  let value: unknown;
  for (let left = block.readUInt8(HEADER.countAt); left > 0; left--) {
    key = values.read(key) as string;
    const kind = reader.byte();
    if (kind === KIND.text) {
      values.forgetKeys();
      value = undefined;
      yield { key, value: reader.text("utf8") };
    } else {
      value = values.read(value);
      if (kind === KIND.factorState) readCurveInto(value as FactorState, reader);
      yield new ParsedRow(key, value);
    }
  }
}

function readCurveInto(state: FactorState, reader: ByteReader): void {
  const references = curveReferences(state);
  const fitted = readNumbers(reader, references.fitted);
  const uncertainty = readNumbers(reader, references.uncertainty);
  Object.assign(state, { fitted, uncertainty });
}
