// A number as a person types it into a form.
import { parsePrice } from "../../../shared/loaders/cells/fractions.ts";
import { InputError } from "../../../shared/util/errors.ts";

/** Commas may only mark thousands, so that 0,25 is never taken for 25. */
const NUMBER = /^([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d+)?) ?(k|m|mm|bn)?$/i;
const EXPONENTS: Readonly<Record<string, number>> = { k: 3, m: 6, mm: 6, bn: 9 };

/** Reads 1,500,000, 1.5m or 250k. An empty field gives undefined. `field` names it in a refusal. */
export function typedNumber(field: string, text: string): number | undefined {
  if (text.trim() === "") return undefined;
  const [, digits = "", suffix = ""] = NUMBER.exec(text.trim()) ?? [];
  if (!/\d/.test(digits)) {
    throw new InputError(`${field}: "${text}" is not a number. Write it like 0.25, 1,500,000 or 1.5m.`);
  }
  // As text, since 1.1 × 1e6 is not a whole number in floating point.
  return Number(`${digits.replaceAll(",", "")}e${EXPONENTS[suffix.toLowerCase()] ?? 0}`);
}

/** As `typedNumber`, or in 32nds as 101-12+. */
export function typedPrice(field: string, text: string): number | undefined {
  const inThirtySeconds = /^\d+[-:']\d\d/.test(text.trim()) ? parsePrice(text.trim()) : null;
  return inThirtySeconds || typedNumber(field, text);
}
