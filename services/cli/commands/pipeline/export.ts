import { type Store, SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { LISTINGS, type Listing, type Query } from "../../../../shared/pipeline/queries/listings.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printCsv, printJson } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

type ExportFlags = PipelineFlags & JsonFlag & Omit<Query, "head">;

const DEAD_LETTER_FIELDS = ["id", "at", "curve", "topic", "reason", "value"] as const;

export function exportRows(kind: keyof typeof LISTINGS | "dead-letters", flags: ExportFlags): Promise<void> {
  return withPipeline(flags, {}, ({ store }) =>
    kind === "dead-letters" ? exportDeadLetters(store, flags) : exportListing(store, kind, flags),
  );
}

async function exportDeadLetters(store: Store, flags: JsonFlag): Promise<void> {
  const letters = await deadLetters.range(store, SYSTEM);
  if (flags.json) return printJson(letters);

  const rows = letters.map((letter) => DEAD_LETTER_FIELDS.map((field) => letter[field]));
  printCsv([DEAD_LETTER_FIELDS, ...rows]);
}

async function exportListing(store: Store, kind: keyof typeof LISTINGS, flags: ExportFlags): Promise<void> {
  const head = await requireCurve(store, flags.curve);
  const models = Object.keys(head.models);
  if (flags.model && !models.includes(flags.model)) {
    throw new InputError(`This curve has no model "${flags.model}". Choose --model from ${models.join(", ")}.`);
  }

  const listing = LISTINGS[kind] as Listing<unknown>;
  const rows = await listing.rows(store, { ...flags, head });
  if (flags.json) printJson(rows);
  else printCsv(listing.table(rows));
}
