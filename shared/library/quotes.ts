import type { LeftOut } from "../loaders/formats/left-out.ts";
import type { ReadOptions } from "../loaders/options.ts";
import { readCurves } from "../loaders/read.ts";
import type { QuotedCurve, ZeroCurve } from "../rates/curves/curve.ts";
import { prepareDays } from "../rates/curves/prepare.ts";
import { checkedCurves } from "./checked-days.ts";

/**
 * Reads a file of quotes, in any form that `tenorline inspect` reads, as one curve a day.
 *
 * @param content - The file's bytes, or its text.
 * @param options - What the file does not say itself, or says in more than one way.
 * @returns The curves, oldest first, `notes` that list what was assumed, and what was `leftOut`, and why.
 * @throws {InputError} If the file cannot be read as curves, or is ambiguous. The promise is rejected with it.
 *
 * @example
 * const { curves, notes } = await readPanel(readFileSync("treasury.csv"));
 */
export async function readPanel(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<{ curves: QuotedCurve[]; notes: string[]; leftOut: LeftOut[] }> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  const { curves, notes, leftOut } = await readCurves([{ name: "the file", bytes }], options);
  return { curves, notes, leftOut };
}

/**
 * Turns quotes into continuously compounded zero rates, in percent.
 *
 * @param curves - One a day, oldest first, as `readPanel` returns them.
 * @param options - Unless `guards` is false, bad days and bad ticks are left out first.
 * @returns The days that have a usable curve. The others are left out, and nothing is thrown for them.
 * @throws {InputError} If the days or their tenors are out of order, a rate is no number, or a convention is missing.
 *
 * @example
 * const days = bootstrap((await readPanel(text)).curves);
 */
export function bootstrap(curves: readonly QuotedCurve[], { guards = true } = {}): ZeroCurve[] {
  return prepareDays(checkedCurves(curves), { guards }).flatMap(({ zero }) => zero ?? []);
}
