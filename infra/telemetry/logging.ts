import { pino } from "pino";
import type { Log } from "../../shared/pipeline/ports/service.ts";

/** Logs go to standard error: readable on a terminal, and JSON lines elsewhere. */
export async function createLog(level: string): Promise<Log> {
  const stream = process.stderr.isTTY
    ? (await import("pino-pretty")).build({ destination: 2, sync: true, singleLine: true, ignore: "pid,hostname" })
    : pino.destination({ dest: 2, sync: true });
  const log: Log = pino(
    { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
    stream,
  );
  return log;
}
