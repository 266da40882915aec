import { SYSTEM } from "../../../../shared/pipeline/ports/ports.ts";
import { LISTINGS, type Listing, type Query } from "../../../../shared/pipeline/queries/listings.ts";
import { deadLetters } from "../../../../shared/pipeline/store/system-tables.ts";
import { toCsv } from "../../../../shared/util/csv.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { printJson } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";

type ExportFlags = PipelineFlags & Omit<Query, "head"> & { readonly json?: boolean };

export function exportRows(kind: keyof typeof LISTINGS | "dead-letters", flags: ExportFlags): Promise<void> {
  return withPipeline(flags, {}, async ({ store }) => {
    if (kind === "dead-letters") {
      const letters = await deadLetters.range(store, SYSTEM);
      const fields = ["id", "at", "curve", "topic", "reason", "value"] as const;
      if (flags.json) printJson(letters);
      else process.stdout.write(toCsv([fields, ...letters.map((letter) => fields.map((field) => letter[field]))]));
      return;
    }
    const head = await requireCurve(store, flags.curve);
    if (flags.model && !Object.hasOwn(head.models, flags.model)) {
      throw new InputError(
        `This curve has no model "${flags.model}". Choose --model from ${Object.keys(head.models).join(", ")}.`,
      );
    }
    const listing = LISTINGS[kind] as Listing<unknown>;
    const rows = await listing.rows(store, { ...flags, head });
    if (flags.json) printJson(rows);
    else process.stdout.write(toCsv(listing.table(rows)));
  });
}
