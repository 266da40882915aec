// JSON and JSON Lines to a grid.
import { InputError, messageOf } from "../../../util/errors.ts";
import type { Grid } from "../grid.ts";
import { LIMITS, overLimit } from "../limits.ts";
import { nestedTooDeeply, treeGrid } from "./tree.ts";

/** Python writes NaN, which JSON does not have. */
const NAN_VALUE = /(?<=[[,:]\s{0,9})NaN(?=\s*[,\]}])/g;

/** The first line is a whole value, and the next line starts another. */
const isJsonLines = (text: string) => /^\s*[[{].*[\]}][ \t]*[\r\n]+\s*[[{]/.test(text.slice(0, 1_000_000));

/** Refuses text that would overflow the stack or the memory once it is parsed. */
function checkShape(name: string, text: string): void {
  let depth = 0;
  let values = 0;
  let isInString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      isInString = !isInString;
    } else if (isInString) {
      if (character === "\\") at++;
    } else if (character === "[" || character === "{") {
      values++;
      depth++;
      if (depth > LIMITS.nesting) throw nestedTooDeeply(name);
    } else if (character === "]" || character === "}") {
      depth--;
    } else if (character === ",") {
      values++;
    }
  }
  if (values > LIMITS.jsonValues) throw overLimit(name, `${LIMITS.jsonValues} values`, "JSON");
}

function parseJson(place: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${place}: this is not valid JSON (${messageOf(error).slice(0, 120)}). Is the file cut off?`);
  }
}

function parseJsonLines(name: string, text: string): unknown[] {
  const values: unknown[] = [];
  let lineNumber = 0;
  for (const [line] of text.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    lineNumber++;
    if (line.trim() !== "") values.push(parseJson(`${name}, line ${lineNumber}`, line));
  }
  return values;
}

export function jsonGrid(name: string, text: string): Grid {
  checkShape(name, text);
  const json = text.includes("NaN") ? text.replace(NAN_VALUE, "null") : text;
  const document = isJsonLines(json) ? parseJsonLines(name, json) : parseJson(name, json);
  return treeGrid(name, document);
}
