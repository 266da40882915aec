/**
 * A fault in what the user supplied, such as an unreadable file or an impossible option. Its message names the place
 * and the cure, and can be shown as it is. The command line exits with 2 on it.
 *
 * @example
 * try {
 *   await readPanel("date,1Y\n2024-02-30,1.5");
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error;
 *   console.error(error.message); // the file, line 2, column 1: "2024-02-30" is not a real date. …
 * }
 */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** The bus or the store cannot serve anyone now: it is down, full or read-only. The same call may succeed later. */
export class UnavailableError extends Error {
  override readonly name = "UnavailableError";
}

/** A worker was stopped before it had an answer. */
export class TimeoutError extends Error {
  override readonly name = "TimeoutError";
}

/** The message of whatever was thrown, which need not be an `Error`. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** An error as fields of a log line. Bad input and outages are expected, and their stacks would say nothing. */
export function errorFields(error: unknown): { error: string; stack?: string | undefined } {
  const isExpected = error instanceof InputError || error instanceof UnavailableError;
  if (isExpected || !(error instanceof Error)) return { error: messageOf(error) };
  return { error: error.message, stack: error.stack };
}
