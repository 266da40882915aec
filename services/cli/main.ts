#!/usr/bin/env node
import { CommanderError } from "commander";
import { InputError, messageOf } from "../../shared/util/errors.ts";
import { createProgram } from "./program.ts";

const EXIT = { success: 0, failure: 1, badInput: 2 };

// The reader may close the pipe early, as `| head` does. That is not an error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit(EXIT.success);
  throw error;
});

function printError(error: unknown): void {
  const wantsTrace = process.env.TENORLINE_LOG_LEVEL === "debug" && error instanceof Error;
  process.stderr.write(`error: ${wantsTrace ? error.stack : messageOf(error)}\n`);
}

function exitStatusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.badInput;
  return error instanceof InputError ? EXIT.badInput : EXIT.failure;
}

try {
  await createProgram().parseAsync();
} catch (error) {
  // Commander has printed its own message. It also throws after `--help` and `--version`.
  if (!(error instanceof CommanderError)) printError(error);
  // A failed command may leave connections or workers open, so exit as soon as the output is flushed.
  process.stdout.write("", () => process.exit(exitStatusOf(error)));
}
