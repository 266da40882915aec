// Delimited text to a grid. The separator is the one that yields the most dates and numbers.
import { parse } from "csv-parse/sync";
import { leastBy } from "../../math/statistics.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { isTextDate } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { checkSize, type Grid, gridOfRows, headAndSampleOf } from "./grid.ts";
import { LIMITS } from "./limits.ts";

/** Stands for any run of white space. */
const SPACES = " ";
const SEPARATORS = ["\t", ";", ",", "|", SPACES];

/** How much of a file is tried with each separator. */
const SAMPLE = { firstLines: 12, otherLines: 20, lineLength: 2000, cellsPerLine: 30 };

/** Quoted text, or a word. A no-break space between groups of digits is a thousands mark, and splits nothing. */
const WORD = /"[^"]*"|(?:\S|(?<=\d)[\u00a0\u202f](?=\d{3}\b))+/g;
const DOS_END_OF_FILE = "\x1a";

/** A unit stays with its number, as in "3 Mo" or "4.5 %", and a time with its date. */
function continuesCell(cell: string, word: string): boolean {
  if (word === "%") return true;
  if (cell !== "" && /^\d\d?:\d\d/.test(word)) return true;
  return /^\p{L}/u.test(word) && /^[\d.]+$/.test(cell) && parseLabel(`${cell} ${word}`)?.kind === "tenor";
}

function splitOnSpaces(line: string): string[] {
  const cells: string[] = [];
  for (const word of line.match(WORD) ?? []) {
    const previous = cells.at(-1) ?? "";
    if (continuesCell(previous, word)) cells[cells.length - 1] = `${previous} ${word}`;
    else cells.push(word.replaceAll('"', ""));
  }
  return cells;
}

/** Good enough to compare separators: empty cells are dropped, and escaped quotes are not understood. */
function splitRoughly(line: string, separator: string): string[] {
  if (separator === SPACES) return splitOnSpaces(line);
  return line.match(new RegExp(` *"[^"]*"|[^${separator}]+`, "g")) ?? [];
}

/** How strongly a cell suggests that its line was split in the right places. */
function cellScore(cell: string): number {
  if (isTextDate(cell)) return 4;
  if (isNumber(cell) || (cell.length < 12 && parseLabel(cell))) return 1;
  const holdsAnotherSeparator = /\d[;\t|,]|[;\t|]\d/.test(cell);
  return holdsAnotherSeparator ? -1 : 0;
}

function separatorScore(lines: readonly string[], separator: string): number {
  // A tie goes to a separator that occurs in the text.
  const occurs = separator !== SPACES && lines.some((line) => line.includes(separator));
  let score = occurs ? 0.5 : 0;
  for (const line of lines) {
    const cells = splitRoughly(line, separator).slice(0, SAMPLE.cellsPerLine);
    for (const cell of cells) score += cellScore(cell.replaceAll('"', "").trim());
  }
  return score;
}

/** Whether it joins the words of a heading, and splits the next line into as many cells. */
function splitsHeading(lines: readonly string[], separator: string): boolean {
  const betweenWords = new RegExp(String.raw`\p{L}[)"]?[${separator}]"?\p{L}`, "u");
  const width = (line = "") => line.replace(/"[^"]*"/g, "").split(separator).length;
  return lines.some((line, i) => betweenWords.test(line) && width(line) > 1 && width(line) === width(lines[i + 1]));
}

function guessSeparator(lines: readonly string[]): string {
  const sample = headAndSampleOf(lines, SAMPLE.firstLines, SAMPLE.otherLines);
  const starts = sample.map((line) => line.slice(0, SAMPLE.lineLength));
  // Titles and names have spaces between their dates and numbers too, as in "T 4.25 05/15/35".
  const marks = SEPARATORS.filter((separator) => separator !== SPACES);
  const candidates = marks.some((mark) => splitsHeading(starts, mark)) ? marks : SEPARATORS;
  return leastBy(candidates, (separator) => -separatorScore(starts, separator));
}

/** Stops counting once every limit on size has been passed. */
function countOf(text: string, character: string): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= LIMITS.cells; at = text.indexOf(character, at + 1)) {
    count++;
  }
  return count;
}

function parseQuoted(name: string, text: string, delimiter: string): string[][] {
  try {
    return parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
    });
  } catch (error) {
    throw new InputError(`${name}: ${messageOf(error).slice(0, 200)}. Check the quotation marks there.`);
  }
}

/** Most files quote only their headings. The lines after the last quote are split, which is several times quicker. */
function splitLines(name: string, lines: readonly string[], separator: string): string[][] {
  const firstPlainLine = lines.findLastIndex((line) => line.includes('"')) + 1;
  const quotedRows = parseQuoted(name, lines.slice(0, firstPlainLine).join("\n"), separator);
  const plainRows = lines.slice(firstPlainLine).map((line) => line.split(separator));
  return [...quotedRows, ...plainRows];
}

export function delimitedGrid(name: string, content: string): Grid {
  const text = content.includes("\r") ? content.replace(/\r+\n|\r/g, "\n") : content;
  checkSize(name, { rows: countOf(text, "\n") });
  const lines = text.replaceAll(DOS_END_OF_FILE, "").split("\n");

  // Excel lets a file declare its separator in a first line such as "sep=;".
  const declared = /^"?sep=(.)/.exec(text)?.[1];
  const separator = declared ?? guessSeparator(lines);
  const isSpaced = separator === SPACES;
  if (!isSpaced) checkSize(name, { cells: countOf(text, separator) });

  const rows = isSpaced ? lines.map(splitOnSpaces) : splitLines(name, lines, separator);
  return gridOfRows(rows, { name, isSpaced, place: (row, column) => `line ${row + 1}, column ${column + 1}` });
}
