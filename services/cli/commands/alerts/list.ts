import type { Alert } from "../../../../shared/alerts/messages.ts";
import { replayAlerts } from "../../../../shared/alerts/replay.ts";
import { mergeAlertSettings } from "../../../../shared/alerts/settings.ts";
import { alertSettingsOf, type Config, curveEntry } from "../../../../shared/pipeline/config/config.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { loadConfig } from "../../input/config.ts";
import { loadQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import type { StoredCurveFlags } from "../../options/flags.ts";
import { note, printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";

interface ListFlags extends StoredCurveFlags, CurveFlags {
  readonly perYear?: number;
  readonly models?: string[];
}

/** Replays files through the live rules. */
export async function listAlerts(files: readonly string[], flags: ListFlags): Promise<void> {
  const { curve, guards, perYear, models = [] } = flags;
  models.forEach(modelNamed);
  const config = await loadConfig(flags);
  noteUnusedSettings(config, curve);
  const settings = mergeAlertSettings(alertSettingsOf(config, curve), perYear ? { shock: { perYear } } : {});
  const refit = curveEntry(config, curve)?.refit ?? config.defaults.refit ?? DEFAULT_REFIT;

  const { curves } = await loadQuotes(files, flags);
  const alerts = replayAlerts(curves, { curve, guards, settings, models, refit });
  if (flags.json) return printJson(alerts);

  const rows = alerts.map((alert) => [alert.date, alert.rule, textAfterDate(alert)]);
  printTable(["date", "rule", "what happened"], rows);
}

/** Without `--curve` only the defaults apply, and a curve's own rules would seem to have found nothing. */
function noteUnusedSettings(config: Config, curve: string): void {
  if (curveEntry(config, curve)) return;
  const ids = config.curves.filter(({ alerts }) => alerts).map(({ id }) => id);
  if (ids.length === 0) return;
  note(`note: The alert settings of ${ids.join(", ")} are not used. Name a curve with --curve to use its settings.`);
}

/** A message begins with its curve and date, which the table need not repeat. */
function textAfterDate({ date, message }: Pick<Alert, "date" | "message">): string {
  const marker = `${date}: `;
  return message.slice(message.indexOf(marker) + marker.length);
}
