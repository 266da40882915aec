import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readSource, STANDARD_INPUT } from "../../../infra/system/files.ts";
import { canonicalInstrument, readCashFlows, readHoldings } from "../../../shared/loaders/book-files.ts";
import { parseTenor } from "../../../shared/rates/curves/tenor.ts";
import { checkTerms } from "../../../shared/rates/hedging/check-book.ts";
import type { BookEntry, HedgedBook } from "../../../shared/rates/hedging/policy.ts";

/** Such as 30, 30Y or 1Y6M. */
const TENOR_PATTERN = /^-?[\d. ]+[a-z]?([\d. ]+[a-z])?$/i;

/** Reads a book's files, and checks what its schema cannot. */
export async function loadBook(entry: BookEntry, folder: string, dateFormat?: string): Promise<HedgedBook> {
  const liability = await loadLiability(entry.liability, folder, dateFormat);
  const holdings = await loadHoldings(entry.holdings, folder);
  const book = { ...entry, liability, holdings };
  checkTerms(book);
  return book;
}

/** It is given as cash flows, as a tenor, or as a file. A file whose name looks like a tenor counts as a file. */
async function loadLiability(
  given: BookEntry["liability"],
  folder: string,
  dateFormat: string | undefined,
): Promise<HedgedBook["liability"]> {
  if (Array.isArray(given)) return given;

  const text = String(given);
  const isTenor = TENOR_PATTERN.test(text) && !existsSync(resolve(folder, text));
  if (isTenor) return parseTenor(given);
  return readCashFlows(await readFrom(folder, text), dateFormat);
}

/** Holdings of one instrument are added up, however its name is written. */
async function loadHoldings(given: BookEntry["holdings"], folder: string): Promise<HedgedBook["holdings"]> {
  if (given === undefined) return undefined;
  const holdings = typeof given === "string" ? await readHoldings(await readFrom(folder, given)) : given;

  const notionals = new Map<string, number>();
  for (const { instrument, face } of holdings) {
    const id = canonicalInstrument(instrument);
    notionals.set(id, face + (notionals.get(id) ?? 0));
  }
  return [...notionals].map(([instrument, face]) => ({ instrument, face }));
}

function readFrom(folder: string, path: string) {
  return readSource(path === STANDARD_INPUT ? path : resolve(folder, path));
}
