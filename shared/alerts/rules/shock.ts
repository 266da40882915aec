import { isInBillsAlone } from "../market/bills.ts";
import { describeMove } from "../market/describe.ts";
import { findingOf, judgeMove, type LargeMoveMemory, largeMoveSettings, type Rarity } from "../market/large-move.ts";
import { defineRule } from "../rule.ts";

const RARITY: Rarity = { perYear: 3, largestShare: 1 / 25, multiple: 2.75, power: 5 };

/** An event: the day's move is many times what the volatility up to the day before led one to expect. */
export const shock = defineRule({
  settings: largeMoveSettings(RARITY),

  onDay({ date, move }, past: { memory: LargeMoveMemory | null | undefined }, settings) {
    if (!move) return { memory: past.memory ?? null };
    const { memory, large } = judgeMove({ date, move, segment: move }, past.memory, RARITY, settings);
    if (!large) return { memory };

    const finding = findingOf(date, large, describeMove(move), "The move of");
    return { memory, raise: isInBillsAlone(move) ? { ...finding, severity: "warning" } : finding };
  },
});
