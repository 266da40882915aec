import { type Store, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { allRows, type Query, readBatches } from "../../../../shared/pipeline/queries/listing.ts";
import {
  type CsvListing,
  columnKeys,
  columnSources,
  csvTable,
} from "../../../../shared/pipeline/queries/listing-csv.ts";
import { LISTINGS } from "../../../../shared/pipeline/queries/listings.ts";
import { listLoads } from "../../../../shared/pipeline/queries/loads.ts";
import { DEAD_LETTER_COLUMNS, LOAD_COLUMNS } from "../../../../shared/pipeline/queries/record-columns.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import { type Column, type CsvCell, tableOf } from "../../../../shared/util/csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printCsv, printJson } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

type ExportFlags = PipelineFlags & JsonFlag & Omit<Query, "head">;

/** Only with --revisions, so that a script which counts columns finds them where the first release had them. */
const REVISION_COLUMNS = ["revision", "generation", "void"];

export function exportRows(kind: keyof typeof LISTINGS | "loads" | "dead-letters", flags: ExportFlags): Promise<void> {
  return withPipeline(flags, { readsOnly: true }, async ({ store }) => {
    if (kind === "dead-letters")
      return printRecords(await deadLetters.range(store, SYSTEM), DEAD_LETTER_COLUMNS, flags);
    if (kind !== "loads") return exportListing(store, kind, flags);
    await requireCurve(store, flags.curve);
    printRecords(await listLoads(store, flags.curve), LOAD_COLUMNS, flags);
  });
}

function printRecords<Row>(records: readonly Row[], columns: readonly Column<Row>[], { json }: JsonFlag): void {
  if (json) printJson(records);
  else printCsv(tableOf(columns, records));
}

async function exportListing(store: Store, kind: keyof typeof LISTINGS, flags: ExportFlags): Promise<void> {
  const head = await requireCurve(store, flags.curve);
  const models = Object.keys(head.models);
  if (flags.model && !models.includes(flags.model)) {
    throw new InputError(`This curve has no model "${flags.model}". Choose --model from ${models.join(", ")}.`);
  }

  const listing = LISTINGS[kind] as CsvListing<unknown>;
  const query = { ...flags, head, void: flags.revisions };
  const batches = readBatches(listing, store, query);
  if (flags.json) return printJson(await allRows(batches));

  const keys = await columnKeys(listing.layout, await columnSources(listing, store, query));
  const table = csvTable(listing.layout, keys);
  const isListed = table.header.map((name) => flags.revisions || !REVISION_COLUMNS.includes(name));
  const listed = (cells: readonly CsvCell[]) => cells.filter((_, i) => isListed[i]);
  printCsv([listed(table.header)]);
  for await (const rows of batches) printCsv(table.cellsOf(rows).map(listed));
}
