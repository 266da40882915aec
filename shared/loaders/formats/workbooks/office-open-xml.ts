// An .xlsx or .xlsb workbook: a zip with a part for each sheet. The library is given a few sheets at a time, packed
// again after they were checked, so that its memory follows the largest sheet and a broken one stops no other.
import { zipSync } from "fflate";
import { total } from "../../../math/statistics.ts";
import { unzip } from "../archives.ts";
import { type Budget, fullBudget, spendBytes } from "../budget.ts";
import { decodeText } from "../decoding.ts";
import type { Grid } from "../grid.ts";
import { checkBytes, LIMITS, overLimit } from "../limits.ts";
import type { Source } from "../source.ts";
import { bufferOf } from "../text.ts";
import { damagedWorkbook, parseWorkbook } from "./library.ts";
import { columnNumber, damagedSheet, faultyGrid, sheetGrid, sheetTitle } from "./sheets.ts";

type Parts = Record<string, Uint8Array>;
type Sizes = ReadonlyMap<string, number>;

interface Sheet {
  readonly name: string;
  /** Of its part in the zip. */
  readonly path: string;
}

const WORKBOOK = /^xl\/workbook\.(xml|bin)$/;
const RELATIONSHIPS = /^xl\/_rels\/workbook\.(xml|bin)\.rels$/;
const SHARED = /^xl\/(sharedStrings|styles)\d*\.(xml|bin)$/i;
const CONTENT_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml";
/** Small sheets are parsed together, since each call parses the shared parts again. */
const BATCH_BYTES = 2 ** 22;
/** A row or cell that has content, with its reference if it has one, such as r="12" or r="AB12". */
const ROW_OR_CELL = /<(?:\w+:)?(c|row)(?=[\s>])(?:[^<>]*?\sr=["']([A-Z]*)(\d+)["'])?[^<>]*(?<!\/)>/g;

/** Some writers use backslashes. */
const normalised = (path: string) => path.replaceAll("\\", "/");

export const isOfficeOpenXml = (sizes: Sizes): boolean =>
  [...sizes.keys()].some((path) => WORKBOOK.test(normalised(path)));

/** The library finds the shared parts by a list of content types, which a workbook may lack. */
function packed(parts: Parts): Uint8Array {
  const entries = Object.entries(parts).map(([path, bytes]) => [normalised(path), bytes] as const);
  const overrides = entries.flatMap(([path]) => {
    const kind = SHARED.exec(path)?.[1]?.toLowerCase() === "styles" ? "styles" : "sharedStrings";
    return SHARED.test(path) ? `<Override PartName="/${path}" ContentType="${CONTENT_TYPE}.${kind}+xml"/>` : [];
  });
  const types = `<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">${overrides.join("")}</Types>`;
  return zipSync({ ...Object.fromEntries(entries), "[Content_Types].xml": Buffer.from(types) }, { level: 0 });
}

function partsMatching(source: Source, sizes: Sizes, patterns: readonly RegExp[]): Parts {
  const paths = [...sizes.keys()].filter((path) => patterns.some((pattern) => pattern.test(normalised(path))));
  const bytes = total(paths.map((path) => sizes.get(path) ?? 0));
  checkBytes(source.name, bytes, LIMITS.sharedPartBytes, "a workbook's texts and styles");
  return unzip(source, (path) => paths.includes(path));
}

/** The path of each part that the workbook refers to, by id. */
function targetsIn(outline: Parts): Map<string | undefined, string> {
  const [, bytes] = Object.entries(outline).find(([path]) => RELATIONSHIPS.test(normalised(path))) ?? [];
  const links = (bytes && decodeText(bytes).match(/<(\w+:)?Relationship\s[^<>]*>/g)) ?? [];
  return new Map(
    links.map((link) => {
      const target = /\sTarget=["']([^"']*)/.exec(link)?.[1] ?? "";
      return [/\sId=["']([^"']*)/.exec(link)?.[1], `xl/${target.replace(/^\/?xl\//, "")}`.toLowerCase()];
    }),
  );
}

async function sheetsIn(name: string, outline: Parts, sizes: Sizes): Promise<Sheet[]> {
  const { names, partIds } = await parseWorkbook(name, packed(outline));
  if (names.length === 0) throw damagedWorkbook(name);
  const targets = targetsIn(outline);
  const paths = new Map([...sizes.keys()].map((path) => [normalised(path).toLowerCase(), path]));
  return names.map((sheet, i) => {
    const target = targets.get(partIds[i]) ?? `xl/worksheets/sheet${i + 1}.xml`;
    return { name: sheet, path: paths.get(target) ?? "" };
  });
}

/** The library makes room for every cell of a row up to its last, so a few far cells could exhaust memory. */
function checkSheetXml(title: string, bytes: Uint8Array): void {
  const xml = bufferOf(bytes).toString("latin1");
  const isWide = xml.slice(0, 8).includes("\0");
  // The library would take a sheet that is cut off for an empty one.
  if (!isWide && !/sheet(\s[^<>]*\/)?>\s*$/.test(xml.slice(-2000))) throw damagedSheet(title);

  let cells = 0;
  let column = 0;
  for (const [, tag, letters] of xml.matchAll(ROW_OR_CELL)) {
    const next = letters ? columnNumber(letters) : column + 1;
    // A row takes as much memory as two cells.
    cells += tag === "row" ? 2 : Math.max(1, (next - column) / 8);
    column = tag === "row" ? 0 : next;
  }
  if (cells > LIMITS.sheetCells) throw overLimit(title, `${LIMITS.sheetCells} cells`, "a sheet");
}

function checkedPart(source: Source, sizes: Sizes, { name, path }: Sheet, unpacked: Budget): Uint8Array {
  const title = sheetTitle(source.name, name);
  const size = sizes.get(path);
  if (size === undefined) throw damagedSheet(title);
  const isBinary = path.endsWith(".bin");
  checkBytes(title, size, isBinary ? LIMITS.binarySheetBytes : LIMITS.sheetBytes, "an unpacked sheet");
  spendBytes(title, unpacked, size);

  const bytes = unzip({ ...source, name: title }, (member) => member === path)[path]!;
  if (!isBinary) checkSheetXml(title, bytes);
  return bytes;
}

function inBatches(sheets: readonly Sheet[], sizes: Sizes): Sheet[][] {
  const batches: Sheet[][] = [];
  let bytes = Number.POSITIVE_INFINITY;
  for (const sheet of sheets) {
    const size = sizes.get(sheet.path) ?? 0;
    if (bytes + size > BATCH_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)?.push(sheet);
    bytes += size;
  }
  return batches;
}

export async function officeOpenXmlGrids(source: Source, sizes: Sizes, budget: Budget): Promise<Grid[]> {
  const { name: file } = source;
  const outline = partsMatching(source, sizes, [WORKBOOK, RELATIONSHIPS]);
  const sheets = await sheetsIn(file, outline, sizes);
  const common = { ...outline, ...partsMatching(source, sizes, [SHARED]) };
  // The parts are not kept, so they count against this workbook alone.
  const unpacked = fullBudget();

  async function gridsOf(batch: readonly Sheet[]): Promise<Grid[]> {
    const parts = { ...common };
    const faulty = new Map<Sheet, Grid>();
    for (const sheet of batch) {
      try {
        parts[sheet.path] = checkedPart(source, sizes, sheet, unpacked);
      } catch (error) {
        faulty.set(sheet, faultyGrid(file, sheet.name, error));
      }
    }
    const workbook = await parseWorkbook(file, packed(parts));
    return batch.map((sheet) => faulty.get(sheet) ?? sheetGrid(file, workbook, sheet.name, budget));
  }

  const grids: Grid[] = [];
  for (const batch of inBatches(sheets, sizes)) grids.push(...(await gridsOf(batch)));
  return grids;
}
