import { readSources } from "../../../infra/system/files.ts";
import type { CurveSettings } from "../../../shared/messages/settings.ts";
import { publishFiles } from "../../../shared/pipeline/commands/publish-files.ts";
import type { LoadSummary } from "../../../shared/pipeline/commands/publish-load.ts";
import { modelNamed } from "../../../shared/rates/models/registry.ts";
import type { CurveFlags } from "../options/curve-flags.ts";
import { note } from "../output/output.ts";
import type { Pipeline } from "../runtime/connect.ts";
import { loadRegressors, readOptionsOf } from "./load-curves.ts";

export interface UploadFlags extends CurveFlags {
  readonly curve: string;
  readonly models?: string[];
}

/** The curve's settings that these flags state. */
export function settingsOf({ models, guards }: UploadFlags): Partial<CurveSettings> {
  models?.forEach(modelNamed);
  return { ...(models && { models }), ...(!guards && { guards }) };
}

export async function upload(pipeline: Pipeline, files: readonly string[], flags: UploadFlags): Promise<LoadSummary> {
  const listed = pipeline.config.curves.find(({ id }) => id === flags.curve);
  const { notes, ...receipt } = await publishFiles(pipeline, {
    curve: flags.curve,
    settings: settingsOf(flags),
    sources: await readSources(files),
    options: { ...listed?.read, ...readOptionsOf(flags) },
    regressors: await loadRegressors(flags),
    selection: flags,
  });
  for (const text of notes) note(`note: ${text}`);
  return receipt;
}
