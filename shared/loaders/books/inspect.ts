// What is understood of a book's file, for someone who has uploaded it.
import { InputError } from "../../util/errors.ts";
import type { Source } from "../formats/source.ts";
import { type CashFlowOptions, readCashFlows } from "./cash-flows.ts";
import { type FileLayout, fileLayoutOf } from "./file-layout.ts";
import { type FillOptions, readFills } from "./fills.ts";
import { type HoldingsOptions, readHoldings } from "./holdings.ts";
import { withoutFlags } from "./settings-wording.ts";
import { cashFlowsFinder, FILLS_FINDER, HOLDINGS_FINDER } from "./table-finders.ts";

/** It has either what was read or a refusal. */
export interface Inspected<Read> {
  readonly layout: FileLayout;
  readonly read: Read | null;
  readonly refusal: string | null;
}

async function inspected<Read extends { readonly notes: readonly string[] }>(
  layout: FileLayout,
  read: () => Promise<Read>,
): Promise<Inspected<Read>> {
  try {
    const content = await read();
    return { layout, read: { ...content, notes: content.notes.map(withoutFlags) }, refusal: null };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { layout, read: null, refusal: withoutFlags(error.message) };
  }
}

export async function inspectHoldings(source: Source, options: HoldingsOptions) {
  return inspected(await fileLayoutOf(source, options, HOLDINGS_FINDER), () => readHoldings(source, options));
}

export async function inspectCashFlows(source: Source, options: CashFlowOptions) {
  return inspected(await fileLayoutOf(source, options, cashFlowsFinder(options)), () => readCashFlows(source, options));
}

export async function inspectFills(source: Source, options: FillOptions) {
  return inspected(await fileLayoutOf(source, options, FILLS_FINDER), () => readFills(source, options));
}
