// The values that a convention, and a question to a curve, may take. No imports: `--help` loads this.

export const COMPOUNDINGS = [
  "continuous",
  "annual",
  "semiannual",
  "quarterly",
  "monthly",
  "simple",
  "business-252",
  "bank-discount",
] as const;

/** How a curve runs between its tenors. */
export const FORWARD_SHAPES = ["flat-forward", "monotone-convex"] as const;

export const INTERPOLATIONS = ["flat-forward", "cubic", "monotone-convex"] as const;

export const CURVE_KINDS = ["zero", "par", "forward", "discount"] as const;

/** A book may also extrapolate with its own model, which a curve does not have. */
export const CURVE_EXTRAPOLATIONS = ["flat-forward", "smith-wilson"] as const;

export const EXTRAPOLATION_RULES = ["flat-forward", "model", "smith-wilson"] as const;
