// XML to a grid, with SDMX and the Treasury's Atom feed in mind.
import { InputError, messageOf } from "../../../util/errors.ts";
import type { Grid } from "../grid.ts";
import { LIMITS, overLimit } from "../limits.ts";
import { nestedTooDeeply, treeGrid } from "./tree.ts";
import { isTree } from "./values.ts";

/** A tag's start or end, with the slash that closes an element, or the start of an attribute's value. */
const MARKS = /<[^?!]|\/>|=\s*["']/g;
/** These are lists even where a file has only one of them. */
const LIST_TAGS = ["entry", "Series", "Obs", "Value"];
/** These hold no data in Atom. Elsewhere a `type` or a `term` may tell curves or tenors apart. */
const ATOM_ATTRIBUTES = ["type", "null", "href", "rel", "scheme", "term"];
const SCHEMA_ATTRIBUTES = ["null", "nil", "schemaLocation"];

/** Refuses text that would overflow the stack or the memory once it is parsed. */
function checkShape(name: string, text: string): void {
  let depth = 0;
  let values = 0;
  for (const [mark] of text.matchAll(MARKS)) {
    const closes = mark.includes("/");
    if (closes) depth--;
    else values++;
    if (!closes && mark.startsWith("<")) depth++;
    if (depth > LIMITS.nesting) throw nestedTooDeeply(name);
    if (values > LIMITS.xmlValues) throw overLimit(name, `${LIMITS.xmlValues} elements and attributes`, "XML");
  }
}

async function parseXml(name: string, text: string): Promise<unknown> {
  const { XMLParser } = await import("fast-xml-parser");
  const isAtom = /<(\w+:)?(feed|entry)[\s>]/.test(text.slice(0, 2000));
  const parser = new XMLParser({
    removeNSPrefix: true,
    ignoreAttributes: isAtom ? ATOM_ATTRIBUTES : SCHEMA_ATTRIBUTES,
    attributeNamePrefix: "",
    ignoreDeclaration: true,
    ignorePiTags: true,
    processEntities: false,
    parseTagValue: false,
    isArray: (tag, _path, _isLeaf, isAttribute) => !isAttribute && LIST_TAGS.includes(tag),
  });
  try {
    return parser.parse(text, true);
  } catch (error) {
    throw new InputError(`${name}: this is not valid XML (${messageOf(error).slice(0, 120)}). Is the file cut off?`);
  }
}

type Element = Record<string, unknown>;

function eachChild(value: unknown, visit: (parent: Element, tag: string) => void): void {
  if (Array.isArray(value)) {
    for (const item of value) eachChild(item, visit);
  } else if (isTree(value)) {
    for (const tag of Object.keys(value)) {
      visit(value, tag);
      eachChild(value[tag], visit);
    }
  }
}

/** The parser makes a list only of an element that repeats, so a day with one quote would differ from the others. */
function listRepeatedElements(document: unknown): void {
  const repeated = new Set<string>();
  eachChild(document, (parent, tag) => {
    if (Array.isArray(parent[tag])) repeated.add(tag);
  });
  eachChild(document, (parent, tag) => {
    if (repeated.has(tag) && isTree(parent[tag])) parent[tag] = [parent[tag]];
  });
}

export async function xmlGrid(name: string, text: string): Promise<Grid> {
  checkShape(name, text);
  const document = await parseXml(name, text);
  listRepeatedElements(document);
  return treeGrid(name, document);
}
