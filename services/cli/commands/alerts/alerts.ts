import { createClock } from "../../../../infra/system/clock.ts";
import { createLog } from "../../../../infra/telemetry/logging.ts";
import { AlertLifecycle } from "../../../../shared/alerts/lifecycle.ts";
import { RULE_NAMES } from "../../../../shared/alerts/registry.ts";
import { replayAlerts } from "../../../../shared/alerts/replay.ts";
import { mergeAlertSettings } from "../../../../shared/alerts/settings.ts";
import { namedSinks } from "../../../../shared/alerts/sink-settings.ts";
import { sendAction } from "../../../../shared/pipeline/commands/actions.ts";
import { alertSettingsOf, curveEntry } from "../../../../shared/pipeline/config/config.ts";
import { alerts } from "../../../../shared/pipeline/store/alert-tables.ts";
import { dateOf } from "../../../../shared/rates/dates/dates.ts";
import { DEFAULT_REFIT } from "../../../../shared/rates/estimation/settings.ts";
import { modelNamed } from "../../../../shared/rates/models/registry.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { suggestion } from "../../../../shared/util/suggest.ts";
import { send } from "../../../alerter/sinks/send.ts";
import { loadConfig } from "../../input/config.ts";
import { loadQuotes } from "../../input/load-curves.ts";
import type { CurveFlags } from "../../options/curve-flags.ts";
import type { PipelineFlags } from "../../options/flags.ts";
import { printJson, printTable, say } from "../../output/output.ts";
import { requireCurve, withPipeline } from "../../runtime/connect.ts";
import { VERSION } from "../../version.ts";

type Flags = PipelineFlags & { readonly curve: string; readonly json?: boolean };

export async function listAlerts(
  files: readonly string[],
  flags: Flags & CurveFlags & { perYear?: number; models?: string[] },
): Promise<void> {
  const { curve, guards, perYear, models = [] } = flags;
  models.forEach(modelNamed);
  const config = await loadConfig(flags);
  const settings = mergeAlertSettings(alertSettingsOf(config, curve), perYear ? { shock: { perYear } } : {});
  const refit = curveEntry(config, curve)?.refit ?? config.defaults.refit ?? DEFAULT_REFIT;
  const found = replayAlerts((await loadQuotes(files, flags)).curves, { curve, guards, settings, models, refit });
  if (flags.json) {
    printJson(found);
  } else {
    printTable(
      ["date", "rule", "what happened"],
      found.map(({ date, rule, message }) => [date, rule, message.slice(message.indexOf(`${date}: `) + 12)]),
    );
  }
}

export const acknowledge = (alert: string, flags: Flags & { by?: string; note?: string }) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve, by, note } = flags;
    await requireCurve(pipeline.store, curve);
    if (!(await alerts.get(pipeline.store, curve, alert))) {
      throw new InputError(`Curve "${curve}" has no alert "${alert}". \`tenorline export alerts\` lists their ids.`);
    }
    await sendAction(pipeline, {
      type: "acknowledge",
      curve,
      alert,
      by: by?.slice(0, 200),
      note: note?.slice(0, 1000),
    });
    say(flags, `Acknowledged ${alert}.`);
  });

export const silence = (flags: Flags & { hours: number; rule?: string }) =>
  withPipeline(flags, {}, async (pipeline) => {
    const { curve, hours, rule = null } = flags;
    if (rule !== null && !RULE_NAMES.some((name) => name === rule)) {
      throw new InputError(
        `There is no rule "${rule}".${suggestion(rule, RULE_NAMES)} Choose from ${RULE_NAMES.join(", ")}.`,
      );
    }
    await requireCurve(pipeline.store, curve);
    const until = new Date(pipeline.clock.now().getTime() + 3_600_000 * hours).toISOString();
    await sendAction(pipeline, { type: "silence", curve, rule, until });
    say(flags, hours > 0 ? `Silenced until ${until}.` : "The silence is lifted.");
  });

export async function testAlert(flags: Omit<Flags, "curve">): Promise<void> {
  const sinks = namedSinks((await loadConfig(flags)).sinks);
  const log = await createLog(flags.logLevel ?? "info");
  const clock = createClock(log);
  const http = (await import("../../../../infra/net/http.ts")).openHttp();
  const now = clock.now();
  const lifecycle = new AlertLifecycle({
    curve: "test",
    simulated: false,
    isLiveDay: () => true,
    silences: () => [],
    sinks,
    program: VERSION,
    now,
  });
  const text = "This is a test alert. Nothing has happened.";
  const alert = lifecycle.raise("test", {
    date: dateOf(now),
    subject: now.toISOString(),
    severity: "warning",
    lasting: false,
    text,
    details: {},
  });
  const results = await Promise.all(
    sinks.map(async (sink) => ({
      sink: sink.name,
      error: (await send({ log, clock }, http, sink, alert))?.reason ?? null,
    })),
  );
  await http.close();
  if (flags.json) {
    printJson(results);
  } else {
    printTable(
      ["sink", "result"],
      results.map(({ sink, error }) => [sink, error ?? "delivered"]),
    );
  }
  if (results.some(({ error }) => error)) throw new Error("Not every sink took the test alert.");
}
