// JSON and JSON Lines to a grid.
import { InputError, messageOf } from "../../util/errors.ts";
import type { Grid } from "./grid.ts";
import { checkNesting, treeGrid } from "./tree.ts";

/** Strings are matched first, so that the brackets inside them do not count. */
const BRACKETS = /"[^"\n]*"|([[{])|([\]}])/g;
/** Python writes NaN, which JSON does not have. */
const NAN_VALUE = /(?<=[[,:]\s{0,9})NaN(?=\s*[,\]}])/g;

/** The first line is a whole value, and the next line starts another. */
const isJsonLines = (text: string) => /^\s*[[{].*[\]}][ \t]*[\r\n]+\s*[[{]/.test(text.slice(0, 1_000_000));

function parseJson(place: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${place}: this is not valid JSON (${messageOf(error).slice(0, 120)}). Is the file cut off?`);
  }
}

function parseJsonLines(name: string, text: string): unknown[] {
  const values: unknown[] = [];
  for (const [i, line] of text.split(/\r\n?|\n/).entries()) {
    if (line.trim() !== "") values.push(parseJson(`${name}, line ${i + 1}`, line));
  }
  return values;
}

export function jsonGrid(name: string, text: string): Grid {
  checkNesting(name, text, BRACKETS);
  const json = text.replace(NAN_VALUE, "null");
  const document = isJsonLines(json) ? parseJsonLines(name, json) : parseJson(name, json);
  return treeGrid(name, document);
}
