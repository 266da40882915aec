// Reads a random file, and compares the result with what was written.

import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { type CurvesRead, readCurves } from "../../../shared/loaders/read.ts";
import { total } from "../../../shared/math/statistics.ts";
import { InputError } from "../../../shared/util/errors.ts";
import type { RandomFile } from "./random-file.ts";

export interface Outcome {
  /** `miscounted` is the right curve, with more or fewer numbers listed as left out than there are. */
  readonly verdict: "read" | "asked" | "refused" | "misread" | "miscounted";
  readonly detail: string;
}

const quoteText = (date: string, months: number, rate: number) =>
  `${date} ${Number(months.toFixed(3))}M ${Number(rate.toFixed(9))}`;

function compared({ history, decoyCount, digitDateCount }: RandomFile, { curves, leftOut }: CurvesRead): Outcome {
  const written = history.dates.flatMap((date) =>
    history.months.flatMap((months) => {
      const rate = history.rate(date, months);
      return rate === undefined ? [] : quoteText(date, months, rate);
    }),
  );
  const read = curves.flatMap(({ date, tenors, rates }) =>
    tenors.map((years, i) => quoteText(date, years * 12, rates[i] ?? Number.NaN)),
  );
  if (read.join() !== written.join()) {
    const invented = read.filter((quote) => !written.includes(quote)).slice(0, 2);
    const lost = written.filter((quote) => !read.includes(quote)).slice(0, 2);
    return { verdict: "misread", detail: `invented [${invented}], lost [${lost}]` };
  }
  const listed = total(leftOut.map(({ numbers = 0 }) => numbers));
  if (listed >= decoyCount && listed <= decoyCount + digitDateCount) return { verdict: "read", detail: "" };
  return { verdict: "miscounted", detail: `${decoyCount} decoys, but ${JSON.stringify(leftOut)}` };
}

export async function outcomeOf(file: RandomFile, options: ReadOptions): Promise<Outcome> {
  const source = { name: file.name, bytes: new TextEncoder().encode(file.text) };
  try {
    return compared(file, await readCurves([source], options));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [question = "", firstRows] = error.message.split("\nThe first rows");
    const isQuestion = !error.cause && /--[a-z]/.test(question) && firstRows !== undefined;
    return { verdict: isQuestion ? "asked" : "refused", detail: String(error.cause ?? question) };
  }
}
