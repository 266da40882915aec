// This file imports nothing, since `--help` loads it.

export const BOND_MARKET_NAMES = ["us", "uk", "euro", "japan", "canada"] as const;
