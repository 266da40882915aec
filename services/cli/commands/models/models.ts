import { DEFAULT_MODELS } from "../../../../shared/messages/settings.ts";
import { MODELS } from "../../../../shared/rates/models/registry.ts";
import type { JsonFlag } from "../../options/flags.ts";
import { printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";

export function models({ json }: JsonFlag): void {
  const entries = MODELS.map(({ id, family, summary, source, observes, leastTenors }) => {
    return { id, family, summary, source, observes, leastTenors, default: DEFAULT_MODELS.includes(id) };
  });
  if (json) {
    printJson(entries);
    return;
  }

  const rows = entries.map((entry) => [entry.id, entry.family, entry.summary + (entry.default ? " (default)" : "")]);
  printTable(["id", "family", "what it is"], rows);
}
