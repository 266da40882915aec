import { readSources } from "../../../infra/system/files.ts";
import type { CurveSettings } from "../../../shared/messages/settings.ts";
import { publishFiles } from "../../../shared/pipeline/commands/publish-files.ts";
import type { LoadSummary } from "../../../shared/pipeline/commands/publish-load.ts";
import { curveEntry } from "../../../shared/pipeline/config/config.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import { counted } from "../../../shared/util/format.ts";
import type { CurveFlags } from "../options/curve-flags.ts";
import { note } from "../output/output.ts";
import type { Pipeline } from "../runtime/connect.ts";
import { loadRegressors, readOptionsOf } from "./load-curves.ts";

export interface SendFlags extends CurveFlags {
  readonly curve: string;
  readonly models?: string[];
}

/** The curve's settings that these flags state. What they leave out stays as it is. */
export function statedSettings({ models, guards }: SendFlags): Partial<CurveSettings> {
  models?.forEach(modelNamed);
  const stated = models ? { models } : {};
  return guards ? stated : { ...stated, guards: false };
}

/** Publishes the files' quotes, with the regressors and settings of the flags, as one load. */
export async function sendFiles(pipeline: Pipeline, files: readonly string[], flags: SendFlags): Promise<LoadSummary> {
  const entry = curveEntry(pipeline.config, flags.curve);
  const { notes, ...summary } = await publishFiles(pipeline, {
    curve: flags.curve,
    settings: statedSettings(flags),
    sources: await readSources(files),
    options: { ...entry?.read, ...readOptionsOf(flags) },
    regressors: await loadRegressors(flags),
    selection: flags,
  });
  for (const text of notes) note(`note: ${text}`);
  return summary;
}

export function describeChanges({ changedQuotes, changedDays }: LoadSummary): string {
  if (changedQuotes === 0) return "It changes no stored quote.";
  return `It changes ${counted(changedQuotes, "stored quote")}, on ${counted(changedDays, "day")}.`;
}
