#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { createProgram } from "./program.ts";

// A closed pipe, as after `| head`, is the reader's choice and no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit(0);
  throw error;
});

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const wantsTrace = process.env.TENORLINE_LOG_LEVEL === "debug" && error instanceof Error;
  process.stderr.write(`error: ${wantsTrace ? error.stack : messageOf(error)}\n`);
  return error instanceof InputError ? 2 : 1;
}

try {
  await createProgram().parseAsync();
} catch (error) {
  const status = report(error);
  // A failed command may leave connections or workers open.
  process.stdout.write("", () => process.exit(status));
}
