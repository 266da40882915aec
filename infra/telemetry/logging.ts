import { pino } from "pino";
import type { Log } from "../../shared/pipeline/ports/service.ts";

const STANDARD_ERROR = 2;

/** Logs go to standard error: readable on a terminal, and JSON lines elsewhere. */
export async function createLog(level: string): Promise<Log> {
  const stream = process.stderr.isTTY ? await prettyStream() : pino.destination({ dest: STANDARD_ERROR, sync: true });
  const formatters = { level: (label: string) => ({ level: label }) };
  const log: Log = pino({ level, timestamp: pino.stdTimeFunctions.isoTime, formatters }, stream);
  return log;
}

async function prettyStream() {
  const { build } = await import("pino-pretty");
  return build({ destination: STANDARD_ERROR, sync: true, singleLine: true, ignore: "pid,hostname" });
}
