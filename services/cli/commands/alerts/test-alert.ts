import { openHttp } from "../../../../infra/net/http.ts";
import { createClock } from "../../../../infra/system/clock.ts";
import { createLog } from "../../../../infra/telemetry/logging.ts";
import { AlertLifecycle } from "../../../../shared/alerts/lifecycle.ts";
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { namedSinks, type Sink } from "../../../../shared/alerts/sink-settings.ts";
import { dateOf } from "../../../../shared/rates/dates/dates.ts";
import { send } from "../../../alerter/sinks/send.ts";
import { adviceOnSecret } from "../../../alerter/sinks/signature.ts";
import { loadConfig } from "../../input/config.ts";
import type { JsonFlag, PipelineFlags } from "../../options/flags.ts";
import { printJson } from "../../output/output.ts";
import { printTable } from "../../output/table.ts";
import { VERSION } from "../../version.ts";

/** Sends one alert to every configured sink, with no store and no retry. */
export async function testAlert(flags: PipelineFlags & JsonFlag): Promise<void> {
  const config = await loadConfig(flags);
  const sinks = namedSinks(config.sinks);
  const log = await createLog(flags.logLevel ?? "info");
  const clock = createClock(log);
  const http = openHttp();

  const alert = raiseTestAlert(sinks, clock.now());
  const sending = sinks.map(async (sink) => {
    const advice = sink.type === "webhook" && sink.secret && adviceOnSecret(sink.secret);
    if (advice) log.warn({ sink: sink.name }, advice);
    const failure = await send({ log, clock, config }, http, sink, alert);
    return { sink: sink.name, error: failure?.reason ?? null };
  });
  const results = await Promise.all(sending);
  await http.close();

  const rows = results.map(({ sink, error }) => [sink, error ?? "delivered"]);
  if (flags.json) printJson(results);
  else printTable(["sink", "result"], rows);
  if (results.some(({ error }) => error)) throw new Error("Not every sink took the test alert.");
}

function raiseTestAlert(sinks: readonly Sink[], now: Date): Alert {
  const lifecycle = new AlertLifecycle({
    curve: "test",
    simulated: false,
    isLiveDay: () => true,
    silences: () => [],
    sinks,
    program: VERSION,
    now,
  });
  return lifecycle.raise("test", {
    date: dateOf(now),
    subject: now.toISOString(),
    severity: "warning",
    lasting: false,
    text: "This is a test alert. Nothing has happened.",
    details: {},
  });
}
