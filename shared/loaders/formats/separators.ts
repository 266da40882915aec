// What separates the cells of a text. It is the mark that yields the most dates and numbers.
import { leastBy } from "../../math/statistics.ts";
import { isTextDate, parseDateCell } from "../cells/date-cells.ts";
import { parseLabel } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import type { Lines } from "./cell-offsets.ts";

/** Stands for any run of white space. */
export const SPACES = " ";
const SEPARATORS = ["\t", ";", ",", "|", SPACES];

/** How much of a file is tried with each separator. */
const SAMPLE = { firstLines: 12, otherLines: 20, lineBytes: 2000, cellsPerLine: 30 };

const QUOTED_CELL = /^ *"[^"]*"$/;

/** Quoted text, or a word. A no-break space between groups of digits is a thousands mark, and splits nothing. */
const WORD = /"[^"]*"|(?:\S|(?<=\d)[\u00a0\u202f](?=\d{3}\b))+/g;

/** A unit stays with its number, as in "3 Mo" or "4.5 %", and a time with its date. */
function continuesCell(cell: string, word: string): boolean {
  if (word === "%") return true;
  if (cell !== "" && /^\d\d?:\d\d/.test(word)) return true;
  return /^\p{L}/u.test(word) && /^[\d.]+$/.test(cell) && parseLabel(`${cell} ${word}`)?.kind === "tenor";
}

export function splitOnSpaces(line: string): string[] {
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
    for (const cell of cells) {
      const ownScore = cellScore(cell.replaceAll('"', "").trim());
      // Quotes are there to protect separators, as in "10,000,000".
      score += QUOTED_CELL.test(cell) ? Math.max(0, ownScore) : ownScore;
    }
  }
  return score;
}

/** Whether it joins the words of a heading, and splits the next line into as many cells. */
function splitsHeading(lines: readonly string[], separator: string): boolean {
  const betweenWords = new RegExp(String.raw`\p{L}[)"]?[${separator}]"?\p{L}`, "u");
  const width = (line = "") => line.replace(/"[^"]*"/g, "").split(separator).length;
  return lines.some((line, i) => betweenWords.test(line) && width(line) > 1 && width(line) === width(lines[i + 1]));
}

/** The starts of the first lines, and of others that are evenly spread. */
function sampledLines({ count, line }: Lines): string[] {
  const head = Math.min(count, SAMPLE.firstLines);
  const others = Math.min(count - head, SAMPLE.otherLines);
  const indexOf = (i: number) => (i < head ? i : head + Math.floor(((i - head) * (count - head)) / others));
  return Array.from({ length: head + others }, (_, i) => line(indexOf(i), SAMPLE.lineBytes));
}

/** Whether most lines have it, and it sets a whole date apart in one whose numbers it leaves whole. */
function setsDatesApart(lines: readonly string[], mark: string): boolean {
  const filled = lines.filter((line) => line.trim() !== "");
  const marked = filled.filter((line) => line.includes(mark));
  const isWholeDate = (cell: string) => isTextDate(cell) && !parseDateCell(cell)?.isMonth;
  const isSplitWell = (line: string) => {
    const cells = splitRoughly(line, mark).map((cell) => cell.replaceAll('"', "").trim());
    return cells.some(isWholeDate) && cells.every((cell) => isWholeDate(cell) || !/[.,]\d+ +-?\d/.test(cell));
  };
  return marked.length > filled.length / 2 && marked.some(isSplitWell);
}

function candidatesFor(lines: readonly string[]): readonly string[] {
  const marks = SEPARATORS.filter((separator) => separator !== SPACES);
  // No text has tabs or bars by chance, but amounts have commas.
  const rareMarks = ["\t", "|"].filter((mark) => splitsHeading(lines, mark));
  if (rareMarks.length > 0) return marks.filter((mark) => mark !== "," || splitsHeading(lines, mark));
  const filled = lines.filter((line) => line.trim() !== "");
  if (new Set(filled.map((line) => line.split("\t").length)).size === 1 && filled[0]?.includes("\t")) return marks;
  // Titles and names have spaces between their dates and numbers too, as in "T 4.25 05/15/35".
  return marks.some((mark) => splitsHeading(lines, mark) || setsDatesApart(lines, mark)) ? marks : SEPARATORS;
}

export function guessSeparator(lines: Lines): string {
  const starts = sampledLines(lines);
  return leastBy(candidatesFor(starts), (separator) => -separatorScore(starts, separator));
}
