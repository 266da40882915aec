// The values that a convention takes. No imports: `--help` loads this.

export const COMPOUNDINGS = [
  "continuous",
  "annual",
  "semiannual",
  "quarterly",
  "monthly",
  "simple",
  "business-252",
] as const;

export const INTERPOLATIONS = ["flat-forward", "cubic"] as const;
