// What is understood of a book's file, for someone who has uploaded it.
import { InputError } from "../../util/errors.ts";
import type { Source } from "../formats/source.ts";
import { type CashFlowOptions, readCashFlows } from "./cash-flows.ts";
import { type FileLayout, fileLayoutOf, type TableFinder } from "./file-layout.ts";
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

type Options = Parameters<typeof fileLayoutOf>[1];

async function inspected<Given extends Options, Role extends string, Read extends { notes: readonly string[] }>(
  source: Source,
  options: Given,
  finder: TableFinder<Role>,
  read: (source: Source, options: Given) => Promise<Read>,
): Promise<Inspected<Read>> {
  const layout = await fileLayoutOf(source, options, finder);
  // The columns that are corrected are those of the sheet that is shown.
  const sheet = options.sheet ?? (options.columns ? (layout.sheet ?? undefined) : undefined);
  try {
    const content = await read(source, { ...options, sheet });
    return { layout, read: { ...content, notes: content.notes.map(withoutFlags) }, refusal: null };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { layout, read: null, refusal: withoutFlags(error.message) };
  }
}

export const inspectHoldings = (source: Source, options: HoldingsOptions) =>
  inspected(source, options, HOLDINGS_FINDER, readHoldings);

export const inspectCashFlows = (source: Source, options: CashFlowOptions) =>
  inspected(source, options, cashFlowsFinder(options), readCashFlows);

export const inspectFills = (source: Source, options: FillOptions) =>
  inspected(source, options, FILLS_FINDER, readFills);
