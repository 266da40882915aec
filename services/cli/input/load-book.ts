import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { readSource, STANDARD_INPUT } from "../../../infra/system/files.ts";
import { readBondList } from "../../../shared/loaders/books/bond-list.ts";
import {
  bookOf,
  type LiabilityEntry,
  liabilityNames,
  looksLikeTenor,
  type ReadEntry,
} from "../../../shared/loaders/books/book.ts";
import { readCashFlows } from "../../../shared/loaders/books/cash-flows.ts";
import { readHoldings } from "../../../shared/loaders/books/holdings.ts";
import type { BookEntry, HedgedBook } from "../../../shared/rates/hedging/policy.ts";

/** Reads a book's files, and checks what its schema cannot. */
export async function loadBook(entry: BookEntry, folder: string): Promise<HedgedBook> {
  const { dateFormat } = entry;
  const notes: string[] = [];
  const readFrom = (path: string) => readSource(path === STANDARD_INPUT ? path : resolve(folder, path));

  async function flowsIn(file: string, options: LiabilityEntry = {}) {
    const read = await readCashFlows(await readFrom(file), { ...options, dateFormat });
    notes.push(...notesOf(file, read.notes));
    return read.flows;
  }

  const listed = (entry.liabilities ?? []).map((given) =>
    typeof given === "string" && isFile(given, folder) ? { file: given } : given,
  );
  const fileNames = listed.map((given) => (typeof given === "string" ? undefined : given.file && basename(given.file)));
  const names = liabilityNames(fileNames);

  async function withFlows(given: string | LiabilityEntry, index: number): Promise<string | LiabilityEntry> {
    if (typeof given === "string" || given.file === undefined) return given;
    return { ...given, id: given.id ?? names[index], flows: await flowsIn(given.file, given) };
  }

  async function holdingsIn(file: string): Promise<ReadEntry["holdings"]> {
    const options = { columns: entry.holdingsColumns, sheet: entry.holdingsSheet, market: entry.market, dateFormat };
    const read = await readHoldings(await readFrom(file), options);
    return { ...read, notes: notesOf(file, read.notes) };
  }

  const instruments: BookEntry["instruments"] = [];
  for (const instrument of entry.instruments) {
    if (instrument.type !== "bonds") {
      instruments.push(instrument);
      continue;
    }
    const read = await readBondList(await readFrom(instrument.file), instrument, { market: entry.market, dateFormat });
    instruments.push(...read.bonds);
    notes.push(...notesOf(instrument.file, read.notes));
  }

  const isOneFile = typeof entry.liability === "string" && isFile(entry.liability, folder);
  const liability = isOneFile ? await flowsIn(String(entry.liability)) : entry.liability;
  const liabilities: (string | LiabilityEntry)[] = [];
  for (const [index, given] of listed.entries()) liabilities.push(await withFlows(given, index));
  const holdings = typeof entry.holdings === "string" ? await holdingsIn(entry.holdings) : entry.holdings;
  return bookOf({
    ...entry,
    liability,
    instruments,
    liabilities: entry.liabilities && liabilities,
    holdings,
    notes: [...new Set(notes)],
  });
}

/** A file whose name looks like a tenor counts as a file. */
export const isFile = (text: string, folder: string): boolean =>
  !looksLikeTenor(text) || existsSync(resolve(folder, text));

/** Without the folder, which may differ between the instances that share a book. */
const notesOf = (file: string, notes: readonly string[]) => notes.map((text) => `${basename(file)}: ${text}`);
