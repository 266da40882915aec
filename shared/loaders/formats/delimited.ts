// Text to a grid: the separator is the one that yields the most dates and numbers.
import { parse } from "csv-parse/sync";
import { leastBy } from "../../math/statistics.ts";
import { InputError, messageOf } from "../../util/errors.ts";
import { writtenDate } from "../cells/date-cells.ts";
import { labelIn } from "../cells/labels.ts";
import { isNumber } from "../cells/numbers.ts";
import { checkSize, type Grid, sampleOf } from "./grid.ts";
import { LIMITS } from "./limits.ts";

const SPACES = " ";
const SEPARATORS = ["\t", ";", ",", "|", SPACES];

/** A unit stays with its number, as in "3 Mo", and a time with its date. */
function splitOnSpaces(line: string): string[] {
  const cells: string[] = [];
  // A no-break space between groups of digits is a thousands mark.
  for (const word of line.match(/"[^"]*"|(?:\S|(?<=\d)[\u00a0\u202f](?=\d{3}\b))+/g) ?? []) {
    const last = cells.at(-1) ?? "";
    const isUnit = /^\p{L}/u.test(word) && /^[\d.]+$/.test(last) && "tenor" in (labelIn(`${last} ${word}`) ?? {});
    if (isUnit || word === "%" || (last && /^\d\d?:\d\d/.test(word))) cells[cells.length - 1] = `${last} ${word}`;
    else cells.push(word.replaceAll('"', ""));
  }
  return cells;
}

function score(lines: readonly string[], separator: string): number {
  const worth = (cell: string) => {
    if (writtenDate(cell)?.isNumeric === undefined && writtenDate(cell)) return 4;
    return isNumber(cell) || (cell.length < 12 && labelIn(cell)) ? 1 : -Number(/\d[;\t|,]|[;\t|]\d/.test(cell));
  };
  const split = (line: string) =>
    separator === SPACES ? splitOnSpaces(line) : (line.match(new RegExp(` *"[^"]*"|[^${separator}]+`, "g")) ?? []);
  return lines
    .flatMap((line) => split(line).slice(0, 30))
    .reduce(
      (sum, cell) => sum + worth(cell.replaceAll('"', "").trim()),
      separator !== SPACES && lines.some((line) => line.includes(separator)) ? 0.5 : 0,
    );
}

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

export function delimitedGrid(name: string, whole: string): Grid {
  const text = whole.includes("\r") ? whole.replace(/\r+\n|\r/g, "\n") : whole;
  checkSize(name, { rows: countOf(text, "\n") });
  const lines = text.replaceAll("\x1a", "").split("\n");
  const sample = [...lines.slice(0, 12), ...sampleOf(lines.slice(12), 20)].map((line) => line.slice(0, 2000));
  const separator = /^"?sep=(.)/.exec(text)?.[1] ?? leastBy(SEPARATORS, (candidate) => -score(sample, candidate));
  if (separator !== SPACES) checkSize(name, { cells: countOf(text, separator) });

  // Most files quote their headings at most, and splitting the other lines is several times quicker.
  const quoted = lines.findLastIndex((line) => line.includes('"')) + 1;
  const rows =
    separator === SPACES
      ? lines.map(splitOnSpaces)
      : [
          ...parseQuoted(name, lines.slice(0, quoted).join("\n"), separator),
          ...lines.slice(quoted).map((line) => line.split(separator)),
        ];
  return {
    name,
    rows,
    isSpaced: separator === SPACES,
    place: (row, column) => `line ${row + 1}, column ${column + 1}`,
  };
}
