// Results go to standard output; notes and progress go to standard error.
import { SingleBar } from "cli-progress";
import type { Section } from "../../../shared/reports/page.ts";

export type Cell = string | number | boolean | null | undefined;

export const print = (text: string): void => void process.stdout.write(`${text}\n`);
export const printJson = (value: unknown): void => print(JSON.stringify(value));
export const note = (text: string): void => void process.stderr.write(`${printable(text)}\n`);

/** Users' text must not steer the terminal. */
const printable = (text: string) => text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");

export { fixed } from "../../../shared/reports/page.ts";

/** The one line that a command has to report. */
export const say = ({ json }: { readonly json?: boolean }, message: string): void =>
  json ? printJson({ message }) : print(printable(message));

export function printSections(sections: readonly Section[]): void {
  for (const { title, headings, rows } of sections) {
    print(`${printable(title)}:`);
    printTable(headings, rows);
    print("");
  }
}

/** Columns of numbers are set to the right, the others to the left. */
export function printTable(headings: readonly string[], rows: readonly (readonly Cell[])[]): void {
  const body = rows.map((row) => row.map((cell) => printable(String(cell ?? "-"))));
  const columns = headings.map((heading, i) => ({
    width: body.reduce((widest, row) => Math.max(widest, row[i]?.length ?? 0), heading.length),
    numeric: body.every((row) => /^[-+]?[\d.,]*(e[-+]?\d+)?%?$/.test(row[i] ?? "")),
  }));
  const line = (row: readonly string[]) =>
    columns
      .map(({ width, numeric }, i) => (numeric ? (row[i] ?? "").padStart(width) : (row[i] ?? "").padEnd(width)))
      .join("  ")
      .trimEnd();
  print([headings, ...body].map(line).join("\n"));
}

export interface Progress {
  update(done: number, total: number): void;
  stop(): void;
}

/** A bar that shows on a terminal only, once the work has begun, and leaves nothing behind. */
export function progress(label: string): Progress {
  const bar = new SingleBar({
    format: `${label} {bar} {percentage}% ({value}/{total})`,
    clearOnComplete: true,
    linewrap: true,
  });
  let started = false;
  return {
    update(done, total) {
      if (!process.stderr.isTTY) return;
      if (!started) bar.start(total, done);
      started = true;
      bar.setTotal(total);
      bar.update(done);
    },
    stop: () => bar.stop(),
  };
}
