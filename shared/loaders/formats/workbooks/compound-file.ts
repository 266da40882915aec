// The container of an .xls workbook, [MS-CFB]. The library follows its links without looking for a circle, so one
// damaged byte can make it run until memory ends.
import { bufferOf } from "../text.ts";
import { COMPOUND_FILE, damagedWorkbook } from "./library.ts";

/** Offsets in the header, and in an entry of the directory. */
const HEADER = { version: 26, directory: 48, moreTableSectors: 68, tableSectors: 76, end: 512 };
const ENTRY = { links: [68, 72, 76], start: 116, size: 120, end: 128 };
/** A smaller stream lies in the mini sectors, where the library counts its steps. */
const LEAST_STREAM_BYTES = 4096;

function numbersIn(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 2 }, (_, i) => bytes.readInt32LE(4 * i));
}

/** Undefined if it comes round to where it has been. A negative number ends it. */
function chainFrom(start: number, next: (sector: number) => number | undefined): number[] | undefined {
  const chain = new Set<number>();
  for (let sector = start; sector >= 0; sector = next(sector) ?? -1) {
    if (chain.has(sector)) return undefined;
    chain.add(sector);
  }
  return [...chain];
}

/** No entry is linked to twice, and none is its own ancestor. An unused entry may be all zeros. */
function isTree(entries: readonly Buffer[]): boolean {
  const parents = new Map<number, number>();
  for (const [index, entry] of entries.entries()) {
    const links = ENTRY.links.map((offset) => entry.readInt32LE(offset));
    if (index > 0 && links.every((link) => link === 0)) continue;
    for (const link of links.filter((target) => target !== -1)) {
      if (link <= 0 || link >= entries.length || parents.has(link)) return false;
      parents.set(link, index);
    }
  }
  return entries.every((_, index) => chainFrom(index, (entry) => parents.get(entry)) !== undefined);
}

function isSound(file: Buffer): boolean {
  const sectorBytes = file[HEADER.version] === 4 ? 4096 : 512;
  const sectorAt = (sector: number) => file.subarray((sector + 1) * sectorBytes, (sector + 2) * sectorBytes);

  // The table of each sector's successor is itself in sectors, which the header and a chain after it list.
  const lists = chainFrom(file.readInt32LE(HEADER.moreTableSectors), (sector) => numbersIn(sectorAt(sector)).at(-1));
  const listed = (lists ?? []).flatMap((sector) => numbersIn(sectorAt(sector)).slice(0, -1));
  const tableSectors = [...numbersIn(file.subarray(HEADER.tableSectors, HEADER.end)), ...listed];
  const perSector = sectorBytes / 4;
  function next(sector: number): number | undefined {
    const table = sectorAt(tableSectors[Math.floor(sector / perSector)] ?? -2);
    const offset = 4 * (sector % perSector);
    return offset + 4 <= table.length ? table.readInt32LE(offset) : undefined;
  }

  const directorySectors = chainFrom(file.readInt32LE(HEADER.directory), next);
  if (!directorySectors) return false;
  const directory = Buffer.concat(directorySectors.map(sectorAt));
  const count = Math.floor(directory.length / ENTRY.end);
  const entries = Array.from({ length: count }, (_, i) => directory.subarray(i * ENTRY.end, (i + 1) * ENTRY.end));
  const streams = entries.filter((entry) => entry.readInt32LE(ENTRY.size) >= LEAST_STREAM_BYTES);
  return isTree(entries) && streams.every((entry) => chainFrom(entry.readInt32LE(ENTRY.start), next));
}

/** Passes a workbook of bare records, which has no container. */
export function checkCompoundFile(name: string, bytes: Uint8Array): void {
  if (bytes[0] !== COMPOUND_FILE) return;
  if (bytes.length < HEADER.end || !isSound(bufferOf(bytes))) throw damagedWorkbook(name);
}
