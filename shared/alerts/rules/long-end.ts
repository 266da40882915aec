import type { Years } from "../../rates/curves/units.ts";
import { describeMove, largestFirst } from "../market/describe.ts";
import { findingOf, judgeMove, type LargeMoveMemory, largeMoveSettings, type Rarity } from "../market/large-move.ts";
import { type Move, multipleOf, segmentOf } from "../market/moves.ts";
import { defineRule } from "../rule.ts";

/** The far end is also judged alone, or a curve's quotes between ten and twenty years would dilute its move. */
const STRETCHES = [
  { name: "Beyond ten years", includes: (tenor: Years) => tenor > 10 },
  { name: "From twenty years", includes: (tenor: Years) => tenor >= 20 },
];
/** These count only the days that `shock` leaves. It takes most of the largest moves, so the tail is thinner. */
const RARITY: Rarity = { perYear: 1, largestShare: 1 / 75, multiple: 3, power: 7 };
const FEATURED_TENORS = 2;

/** Undefined if no tenor beyond ten years has a move. */
function mostUnusualStretch(move: Move) {
  const moved = STRETCHES.flatMap(({ name, includes }) => {
    const segment = segmentOf(move, includes);
    return segment ? [{ name, segment }] : [];
  });
  return moved.sort((a, b) => multipleOf(b.segment) - multipleOf(a.segment))[0];
}

/** An event: a shock in the tenors beyond ten years, which are too few to lift the average over the whole curve. */
export const longEnd = defineRule({
  settings: largeMoveSettings(RARITY),

  onDay({ date, move, raisedBy }, past: { memory: LargeMoveMemory | null | undefined }, settings) {
    const stretch = move && mostUnusualStretch(move);
    if (!move || !stretch) return { memory: past.memory ?? null };
    const { name, segment } = stretch;
    const isReported = raisedBy.includes("shock");
    const { memory, large } = judgeMove({ date, move, segment, isReported }, past.memory, RARITY, settings);
    if (!large) return { memory };

    const largest = largestFirst(segment.changes).slice(0, FEATURED_TENORS);
    const featured = largest.map(({ tenor }) => tenor);
    return { memory, raise: findingOf(date, large, describeMove(move, featured), `${name}, the move of`) };
  },
});
