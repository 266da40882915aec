// A curve's convention and state, in a desk's words.

import { daysBetween } from "../../../../shared/rates/dates/dates.ts";
import { GAS_CURVE_ID } from "../../../../shared/rates/models/families/gas-curve/id.ts";
import type { Summary } from "../client.ts";
import { fixed, shortDate, toMinute } from "../format.ts";

/** In days. A long weekend leaves a daily curve younger than this. */
const OLD_AGE = 5;

const QUOTE_NAMES = { par: "par yield", swap: "swap rate", zero: "zero rate", discount: "zero rate" };

/** What one of its rates is called. Discount factors are shown as zero rates. */
export function quoteName({ quotedAs }: Pick<Summary, "quotedAs">): string {
  if (quotedAs?.quote === "zero" && quotedAs.compounding === "bank-discount") return "discount rate";
  return quotedAs ? QUOTE_NAMES[quotedAs.quote] : "rate";
}

function staleCaution({ freshness: { status, expected, deadline } }: Summary): string | undefined {
  if (status !== "stale" || deadline === null || expected === null) return undefined;
  return `The curve of ${shortDate(expected)} is late: it was due by ${toMinute(deadline)} UTC. These are the last rates that came.`;
}

function progressCaution({ status, filteredThrough, lastDate }: Summary): string | undefined {
  if (status !== "loading") return undefined;
  if (!lastDate) return "This curve has no rates at present. Upload a file for it.";
  if (!filteredThrough) return "The first days are being processed.";
  return `The curve is done up to ${shortDate(filteredThrough)}, and has quotes up to ${shortDate(lastDate)}. Operations says if a day is held back.`;
}

function fitCaution({ status, days }: Summary): string | undefined {
  if (status === "provisional") return "The latest days are provisional, until this week's refit of the model is done.";
  if (status !== "warming-up") return undefined;
  return `With ${days} days of history the model is not fitted yet, so each day's curve is fitted on its own.`;
}

function modelCaution({ models }: Summary): string | undefined {
  if (models.includes(GAS_CURVE_ID)) return undefined;
  return `This curve is drawn by the model ${models[0]}, which can miss the quotes that books are valued on. Add ${GAS_CURVE_ID} to its models.`;
}

/** For a curve that nothing watches, such as one from a file. `today` is the reader's date. */
export function ageCaution({ freshness, simulated, lastDate }: Summary, today: string): string | undefined {
  if (freshness.status !== "unwatched" || simulated || lastDate === null) return undefined;
  const age = daysBetween(lastDate, today);
  if (age < OLD_AGE) return undefined;
  return `The latest rates are ${fixed(age, 0)} days old, and no daily feed is set. Upload newer ones before you trade.`;
}

/** What the user should know of a curve before reading its numbers. */
export function cautions(summary: Summary): string[] {
  const all = [staleCaution(summary), progressCaution(summary), fitCaution(summary), modelCaution(summary)];
  return all.filter((caution) => caution !== undefined);
}
