// Descriptions of series that a document carries beside its data, as in `{ seriesDetail: { V39055: { label } } }`.
import { parseNumber } from "../../cells/numbers.ts";
import { frameColumns } from "./members.ts";
import { cellOf, holdsAmounts, isDateValue, isFilledList, isScalar, isTree, type Tree } from "./values.ts";

/** A label for each code. */
export type Legend = ReadonlyMap<string, string>;

export interface Descriptions {
  readonly parent: Tree;
  readonly key: string;
  readonly path: string;
  readonly legend: Legend;
}

const CODE_KEYS = ["id", "code", "key"];
const LABEL_KEYS = ["label", "name", "title", "description"];

const isWords = (value: unknown): value is string =>
  typeof value === "string" && /\p{L}/u.test(value) && !isDateValue(value) && !holdsAmounts(value);

/** A description may have a count of decimals or a rank, but no rate. */
function holdsData(value: unknown): boolean {
  return isScalar(value) ? Boolean((parseNumber(cellOf(value)) ?? 0) % 1) : holdsAmounts(value);
}

function labelOf(description: unknown): string | undefined {
  if (isWords(description)) return description;
  if (!isTree(description) || Object.values(description).some(holdsData)) return undefined;
  const [label, ...others] = LABEL_KEYS.map((key) => description[key]).filter(isWords);
  // Some publishers repeat the code as the label, and say what it is in the description.
  return label !== undefined && /^\S+$/.test(label) ? (others.at(-1) ?? label) : label;
}

function legendOf(value: unknown): Legend | undefined {
  const legend = new Map<string, string>();
  const isList = isFilledList(value);
  if (!isList && !isTree(value)) return undefined;
  for (const key in value) {
    const description = (value as Tree)[key];
    const codes = isTree(description) ? CODE_KEYS.map((name) => description[name]) : [];
    const code = isList ? codes.find((item) => typeof item === "string") : key;
    const label = labelOf(description);
    if (code === undefined || label === undefined) return undefined;
    legend.set(code, label);
  }
  return legend;
}

function candidatesIn(parent: Tree, prefix: string): Descriptions[] {
  // There a column of texts is keyed by the numbers of the rows.
  if (frameColumns(parent)) return [];
  return Object.keys(parent).flatMap((key) => {
    const value = parent[key];
    if (isScalar(value) || isDateValue(key)) return [];
    const legend = legendOf(value);
    if (legend) return [{ parent, key, path: prefix + key, legend }];
    return isTree(value) ? candidatesIn(value, `${prefix}${key}.`) : [];
  });
}

/** Those of the codes that the data has, as a text or as the key of numbers. */
function codesInUse(document: Tree, candidates: readonly Descriptions[]): Set<string> {
  const skipped = new Set(candidates.map(({ parent, key }) => parent[key]));
  const codes = new Set(candidates.flatMap(({ legend }) => [...legend.keys()]));
  const used = new Set<string>();

  function visit(value: unknown): void {
    if (typeof value === "string" && codes.has(value)) used.add(value);
    if (isScalar(value) || skipped.has(value)) return;
    if (Array.isArray(value)) {
      for (const item of value) visit(item);
      return;
    }
    for (const [key, item] of Object.entries(value as Tree)) {
      if (codes.has(key) && !used.has(key) && holdsAmounts(item)) used.add(key);
      visit(item);
    }
  }

  if (codes.size > 0) visit(document);
  return used;
}

/** Any object of texts looks like a legend. It is one if the data uses one of its codes. */
export function descriptionsIn(document: unknown): Descriptions[] {
  if (!isTree(document)) return [];
  const candidates = candidatesIn(document, "");
  const used = codesInUse(document, candidates);
  return candidates.filter(({ legend }) => [...legend.keys()].some((code) => used.has(code)));
}
