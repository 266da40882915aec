// The pipeline's problems in a desk's words.
import type { Problem } from "../../../../shared/pipeline/ports/problem.ts";

const COMMANDS_FOR_HELD_LOAD = /If it is right, run .*? --held`\./s;

export const problemTitle = ({ kind }: Problem) => (kind === "load-held" ? "File held back" : "System fault");

/** A held load is mended on the page, so its message need not name commands. */
export function problemText({ message }: Pick<Problem, "message">): string {
  return message.replace(COMMANDS_FOR_HELD_LOAD, "Use it anyway or discard it, under Operations.");
}
