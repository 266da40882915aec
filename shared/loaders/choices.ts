// The reading options, and the values that they take. No imports: `--help` loads this.
export const READ_OPTION_NAMES = [
  "quote",
  "compounding",
  "frequency",
  "interpolation",
  "unit",
  "dateFormat",
  "tenorUnit",
  "sheet",
  "select",
  "columns",
  "date",
  "timezone",
  "duplicates",
] as const;

export const QUOTES = ["zero", "par", "swap", "discount"] as const;
export const UNITS = ["percent", "decimal", "bp"] as const;
export const TENOR_UNITS = ["years", "months", "days", "business-days"] as const;
export const DATE_ORDERS = ["ymd", "dmy", "mdy"] as const;

export const DUPLICATES = ["first", "last"] as const;

export const TRANSFORMS = ["none", "square", "squared-change", "squared-growth"] as const;

export type Transform = (typeof TRANSFORMS)[number];
export type Unit = (typeof UNITS)[number];
export type TenorUnit = (typeof TENOR_UNITS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
