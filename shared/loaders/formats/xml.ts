// XML to a grid, with SDMX and the Treasury's Atom feed in mind.
import { InputError, messageOf } from "../../util/errors.ts";
import type { Grid } from "./grid.ts";
import { checkNesting, treeGrid } from "./tree.ts";

/** An opening tag that does not close itself, or a closing tag. */
const TAGS = /<(?:(\w)[^<>]*(?<!\/)>|(\/))/g;
/** These are lists even where a file has only one of them. */
const LIST_TAGS = ["entry", "Series", "Obs", "Value"];
/** Atom's attributes, which hold no data. */
const IGNORED_ATTRIBUTES = ["type", "null", "href", "rel", "scheme", "term"];

async function parseXml(name: string, text: string): Promise<unknown> {
  const { XMLParser } = await import("fast-xml-parser");
  const parser = new XMLParser({
    removeNSPrefix: true,
    ignoreAttributes: IGNORED_ATTRIBUTES,
    attributeNamePrefix: "",
    ignoreDeclaration: true,
    processEntities: false,
    parseTagValue: false,
    isArray: (tag) => LIST_TAGS.includes(tag),
  });
  try {
    return parser.parse(text, true);
  } catch (error) {
    throw new InputError(`${name}: this is not valid XML (${messageOf(error).slice(0, 120)}). Is the file cut off?`);
  }
}

export async function xmlGrid(name: string, text: string): Promise<Grid> {
  if (/<(!doctype html|html)[\s>]/i.test(text.slice(0, 2000))) {
    throw new InputError(`${name}: this is a web page. Download the CSV or the workbook that it links to.`);
  }
  checkNesting(name, text, TAGS);
  return treeGrid(name, await parseXml(name, text));
}
