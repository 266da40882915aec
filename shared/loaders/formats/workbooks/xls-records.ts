// The records of an .xls workbook, [MS-XLS]. The library parses formulas, drawings and names even where only values are
// wanted, and can run until memory ends on a damaged one. So it is shown only the records that lead to values.
import { LIMITS, overLimit } from "../limits.ts";

const BEGINNING = 0x0809;
const FORMULA = 0x0006;
/** Neighbouring numbers in one record, which also has six bytes of its own. */
const RUN = { type: 0x00bd, cellBytes: 6 };
const NEEDED = new Set([
  ...[BEGINNING, 0x000a], // Where a sheet begins and ends
  ...[0x0042, 0x0022, 0x002f, 0x0085], // Code page, 1904 dates, password, a sheet's name
  ...[0x00fc, 0x003c], // Shared texts, and the rest of a long record
  ...[0x041e, 0x00e0, 0x0200], // Number format, cell format, a sheet's extent
  ...[0x0203, 0x027e, RUN.type, 0x00fd, 0x0204, 0x00d6, 0x0205], // Cells
  ...[0x0002, 0x0003, 0x0004], // Cells in the form of Excel 2, which some exporters still write
  ...[FORMULA, 0x0207], // A formula's value, and its text
]);
/** UsrExcl, which the library knows and passes over. */
const IGNORED = 0x0194;
const HEADER_BYTES = 4;
/** Where a formula says how long its expression is, and the length that stands for none. */
const EXPRESSION = { lengthAt: 20, none: 0xffff };

function* startsIn(records: Buffer): Generator<number> {
  for (let at = 0; at + HEADER_BYTES <= records.length; at += HEADER_BYTES + records.readUInt16LE(at + 2)) yield at;
}

/** Changes `records` in place, since sheets are found by their offsets. Excel 4 and earlier number them otherwise. */
function keepOnlyValues(records: Buffer): void {
  if (records.readUInt16LE(0) !== BEGINNING) return;
  for (const at of startsIn(records)) {
    const type = records.readUInt16LE(at);
    const hasExpression = type === FORMULA && records.readUInt16LE(at + 2) >= EXPRESSION.lengthAt + 2;
    if (hasExpression) records.writeUInt16LE(EXPRESSION.none, at + HEADER_BYTES + EXPRESSION.lengthAt);
    else if (type === FORMULA || !NEEDED.has(type)) records.writeUInt16LE(IGNORED, at);
  }
}

/** Nearly every record that is left is a cell, or a run of them. */
function countCells(records: Buffer): number {
  let cells = 0;
  for (const at of startsIn(records)) {
    const type = records.readUInt16LE(at);
    if (type === RUN.type) cells += records.readUInt16LE(at + 2) / RUN.cellBytes - 1;
    else if (type !== IGNORED) cells++;
  }
  return cells;
}

/** Changes `records`, and gives them. Throws if they have too many cells. */
export function checkedRecords(name: string, records: Buffer): Buffer {
  keepOnlyValues(records);
  if (countCells(records) > LIMITS.xlsCells) throw overLimit(name, `${LIMITS.xlsCells} cells`, "an .xls workbook");
  return records;
}
