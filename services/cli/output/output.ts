// Results go to standard output; notes and progress go to standard error.

import { type CsvCell, toCsv } from "../../../shared/util/csv.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { JsonFlag } from "../options/flags.ts";

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value));
}

export function printCsv(rows: readonly (readonly CsvCell[])[]): void {
  process.stdout.write(toCsv(rows));
}

/** For a command whose whole result is one line. */
export function printMessage({ json }: JsonFlag, message: string): void {
  if (json) printJson({ message });
  else print(printable(message));
}

export function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Replaces control characters but the line feed, so that text from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "\uFFFD");
}

const MOST_LISTED = 5;

/** The first few items under a heading. Nothing if there are none. */
export function noteList(heading: string, items: readonly string[]): void {
  if (items.length === 0) return;
  const lines = [`note: ${heading}:`, ...items.slice(0, MOST_LISTED)];
  if (items.length > MOST_LISTED) lines.push(`and ${items.length - MOST_LISTED} more`);
  note(lines.join("\n  "));
}

export function checkOneFormat(flags: {
  readonly json?: boolean | undefined;
  readonly csv?: boolean | undefined;
}): void {
  if (flags.json && flags.csv) throw new InputError("Give either --json or --csv, and not both.");
}
