/** A fault in what the user supplied. Its message names the place and the cure; the CLI exits with 2. */
export class InputError extends Error {
  override readonly name = "InputError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
