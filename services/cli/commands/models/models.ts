import { DEFAULT_MODELS } from "../../../../shared/messages/settings.ts";
import { MODELS } from "../../../../shared/rates/models/registry.ts";
import { printJson, printTable } from "../../output/output.ts";

export function models({ json }: { readonly json?: boolean }): void {
  const rows = MODELS.map(({ id, family, summary, source, observes, leastTenors }) => {
    return { id, family, summary, source, observes, leastTenors, default: DEFAULT_MODELS.includes(id) };
  });
  if (json) {
    printJson(rows);
  } else {
    printTable(
      ["id", "family", "what it is"],
      rows.map((row) => [row.id, row.family, row.summary + (row.default ? " (default)" : "")]),
    );
  }
}
