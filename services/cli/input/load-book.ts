import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readSources } from "../../../infra/system/files.ts";
import { canonicalInstrument, readCashFlows, readHoldings } from "../../../shared/loaders/book-files.ts";
import { parseTenor } from "../../../shared/rates/curves/tenor.ts";
import type { BookEntry, HedgedBook } from "../../../shared/rates/hedging/policy.ts";
import { instrumentId } from "../../../shared/rates/instruments/instrument-spec.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import { InputError } from "../../../shared/util/errors.ts";

/** Reads a book's files, and checks what its schema cannot. */
export async function loadBook(entry: BookEntry, folder: string, dateFormat?: string): Promise<HedgedBook> {
  const read = async (path: string) => (await readSources([path === "-" ? path : resolve(folder, path)]))[0]!;
  const { liability: given, instruments, lastLiquidPoint, estimateOn, extrapolation } = entry;
  const isTenor =
    !Array.isArray(given) &&
    /^-?[\d. ]+[a-z]?([\d. ]+[a-z])?$/i.test(String(given)) &&
    !existsSync(resolve(folder, String(given)));
  const liability = Array.isArray(given)
    ? given
    : isTenor
      ? parseTenor(given)
      : await readCashFlows(await read(String(given)), dateFormat);
  const held = typeof entry.holdings === "string" ? await readHoldings(await read(entry.holdings)) : entry.holdings;
  const faces = new Map<string, number>();
  for (const { instrument, face } of held ?? []) {
    faces.set(canonicalInstrument(instrument), face + (faces.get(canonicalInstrument(instrument)) ?? 0));
  }

  modelNamed(entry.model);
  const ids = instruments.map((spec) => (spec.type === "di1" ? spec.type : instrumentId(spec)));
  const repeated = ids.find((id, i) => ids.indexOf(id) < i);
  if (repeated) throw new InputError(`The instrument ${repeated} is listed twice. Keep one.`);
  if (typeof liability === "number" && !(liability > 0 && liability <= 200)) {
    throw new InputError("The liability's tenor must be above 0 and at most 200 years.");
  }
  if (lastLiquidPoint === undefined && (estimateOn === "liquid" || extrapolation.from === "last-liquid-point")) {
    throw new InputError("The book refers to its last liquid point, and has none. State one.");
  }
  return { ...entry, liability, holdings: held && [...faces].map(([instrument, face]) => ({ instrument, face })) };
}
