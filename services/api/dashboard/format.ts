// Numbers and times as the page shows them.

/** Stands for a number that there is not. */
export const MISSING = "–";

type MaybeNumber = number | null | undefined;

function formatted(value: MaybeNumber, digits: number, signDisplay: "negative" | "exceptZero"): string {
  if (typeof value !== "number") return MISSING;
  return value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay });
}

export const fixed = (value: MaybeNumber, digits: number) => formatted(value, digits, "negative");

/** With a plus sign too. */
export const signed = (value: MaybeNumber, digits: number) => formatted(value, digits, "exceptZero");

/** An ISO instant as 2024-01-31 18:30. */
export const toMinute = (instant: string) => instant.slice(0, "YYYY-MM-DDTHH:MM".length).replace("T", " ");
