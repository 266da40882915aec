import { badQuote } from "./rules/bad-quote.ts";
import { custom } from "./rules/custom.ts";
import { health } from "./rules/health.ts";
import { hedge } from "./rules/hedge.ts";
import { longEnd } from "./rules/long-end.ts";
import { refit } from "./rules/refit.ts";
import { risk } from "./rules/risk.ts";
import { shock } from "./rules/shock.ts";
import { staleFeed } from "./rules/stale-feed.ts";
import { volatility } from "./rules/volatility.ts";

/** The rules run in this order, and `long-end` must know what `shock` has raised. */
export const RULES = {
  shock,
  "long-end": longEnd,
  volatility,
  custom,
  "bad-quote": badQuote,
  "stale-feed": staleFeed,
  refit,
  hedge,
  risk,
  health,
};

export type RuleName = keyof typeof RULES;
export const RULE_NAMES = Object.keys(RULES) as [RuleName, ...RuleName[]];

/** Their alerts are about the curve's move, and say what it did to the books. */
export const MARKET_RULES: ReadonlySet<string> = new Set<RuleName>(["shock", "long-end", "volatility", "custom"]);
