import { type Store, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { LISTINGS, type Listing, type Query } from "../../../../shared/pipeline/queries/listings.ts";
import { listLoads } from "../../../../shared/pipeline/queries/loads.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import type { CsvCell } from "../../../../shared/util/csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printCsv, printJson } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

type ExportFlags = PipelineFlags & JsonFlag & Omit<Query, "head">;

const DEAD_LETTER_FIELDS = ["id", "at", "curve", "topic", "reason", "value"] as const;

const LOAD_FIELDS = [
  "id",
  "at",
  "source",
  "status",
  "firstDate",
  "lastDate",
  "days",
  "changedQuotes",
  "heldDays",
  "reason",
] as const;

export function exportRows(kind: keyof typeof LISTINGS | "loads" | "dead-letters", flags: ExportFlags): Promise<void> {
  return withPipeline(flags, { readsOnly: true }, async ({ store }) => {
    if (kind === "dead-letters") return printRecords(await deadLetters.range(store, SYSTEM), DEAD_LETTER_FIELDS, flags);
    if (kind !== "loads") return exportListing(store, kind, flags);
    await requireCurve(store, flags.curve);
    printRecords(await listLoads(store, flags.curve), LOAD_FIELDS, flags);
  });
}

function printRecords<Field extends string>(
  records: readonly Record<Field, CsvCell>[],
  fields: readonly Field[],
  { json }: JsonFlag,
): void {
  if (json) printJson(records);
  else printCsv([fields, ...records.map((record) => fields.map((field) => record[field]))]);
}

async function exportListing(store: Store, kind: keyof typeof LISTINGS, flags: ExportFlags): Promise<void> {
  const head = await requireCurve(store, flags.curve);
  const models = Object.keys(head.models);
  if (flags.model && !models.includes(flags.model)) {
    throw new InputError(`This curve has no model "${flags.model}". Choose --model from ${models.join(", ")}.`);
  }

  const listing = LISTINGS[kind] as Listing<unknown>;
  const rows = await listing.rows(store, { ...flags, head, void: flags.revisions });
  if (flags.json) printJson(rows);
  else printCsv(listing.table(rows));
}
