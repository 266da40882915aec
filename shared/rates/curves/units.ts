// A plain number is accepted as any unit, but one unit is never accepted as another.
export type Years = number & { readonly unit?: "years" };
export type Percent = number & { readonly unit?: "percent" };
export type BasisPoints = number & { readonly unit?: "bp" };

export const toBasisPoints = (rate: Percent): BasisPoints => rate * 100;
export const toPercent = (rate: BasisPoints): Percent => rate / 100;

/** Adding 0 turns −0 into 0. JSON has no −0, and a number must be the same after it has been stored. */
export const withoutNegativeZero = (value: number): number => value + 0;
