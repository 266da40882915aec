// What moved, and whether that was unusual, in sentences.
import type { Alert } from "../../../../shared/alerts/messages.ts";
import { leastBy } from "../../../../shared/math/statistics.ts";
import { HEADLINE_TENOR } from "../../../../shared/rates/curves/main-tenors.ts";
import type { MarketReview, MoveReview, RateReview } from "../../../../shared/rates/reading/market-review.ts";
import { digitsFor, fixed, listed, percent, shortDate, signed } from "../format.ts";
import { isMarketAlert } from "./alerts.ts";
import type { Answer } from "./answer.ts";

const OTHER_BENCHMARKS = ["2Y", "5Y", "30Y"];
/** A move is called large when at most this share of the earlier ones were as large. */
const LARGE_SHARE = 0.1;
/** Likewise, it is called quiet when at least this share were. */
const QUIET_SHARE = 0.75;
/** One rate is named when its move is this many times its usual one, and at least so many bp. */
const NOTABLE_MULTIPLE = 3;
const LEAST_NOTABLE_BP = 3;

const ALERT_REASONS: Partial<Record<Alert["rule"], string>> = {
  shock: "a rare move",
  "long-end": "a rare move at the long end",
  volatility: "volatility is high",
  custom: "a rule of yours fired",
};

const bpDigits = (change: number) => digitsFor([change], 0, 1);
const inBp = (change: number) => `${fixed(Math.abs(change), bpDigits(change))} bp`;
const hasMoved = (change: number) => Math.abs(change) >= 0.05;

export function levelText({ level, unit }: Pick<RateReview, "level" | "unit">): string {
  return unit === "bp" ? `${fixed(level, bpDigits(level))} bp` : `${fixed(level, digitsFor([level], 2, 3))}%`;
}

/** The day's change as a multiple of the usual one. Null where there is none to compare with. */
export function multipleOf({ change, usualMove }: RateReview): number | null {
  return change === null || !usualMove ? null : Math.abs(change) / usualMove;
}

export function isNotable(rate: RateReview): boolean {
  return (multipleOf(rate) ?? 0) >= NOTABLE_MULTIPLE && Math.abs(rate.change ?? 0) >= LEAST_NOTABLE_BP;
}

function moveOf(rate: RateReview, rise: string, fall: string): string {
  const { label, change } = rate;
  if (change === null) return `${label} is ${levelText(rate)}`;
  if (!hasMoved(change)) return `${label} was unchanged at ${levelText(rate)}`;
  return `${label} ${change > 0 ? rise : fall} ${inBp(change)} to ${levelText(rate)}`;
}

export function whatMoved({ rates, previousDate }: MarketReview): Answer {
  const tenors = rates.filter(({ tenor }) => tenor !== null);
  const benchmark = leastBy(tenors, ({ tenor }) => Math.abs((tenor ?? 0) - HEADLINE_TENOR));
  const headline = moveOf(benchmark, "rose", "fell") + (benchmark.estimated ? " (estimated)" : "");
  if (previousDate === null) return { headline, details: ["This is the curve's first day."], verdict: "plain" };

  const others = tenors.filter((rate) => rate !== benchmark && OTHER_BENCHMARKS.includes(rate.label));
  const moves = others.flatMap(({ label, change }) =>
    change === null ? [] : `${label} ${signed(change, bpDigits(change))}`,
  );
  const slope = rates.find(({ label }) => label === "2s10s");
  const details = [
    moves.length > 0 && `${moves.join(", ")} bp since ${shortDate(previousDate)}.`,
    slope && `${moveOf({ ...slope, label: "The 2s10s slope" }, "steepened", "flattened")}.`,
  ];
  return { headline, details, verdict: "plain" };
}

function rankSentence({ size, days, largerDays, lastLarger }: MoveReview): string {
  const moved = `The root-mean-square move across tenors was ${fixed(size, 1)} bp`;
  if (lastLarger === null) return `${moved}, the largest in ${days} days.`;
  const share = largerDays / days;
  if (share <= LARGE_SHARE) return `${moved}, the largest since ${shortDate(lastLarger)}.`;
  return `${moved}. ${percent(share, 0)} of the last ${days} days had one at least as large.`;
}

function mostNotable(rates: readonly RateReview[]): RateReview | undefined {
  const notable = rates.filter(isNotable);
  return notable.length > 0 ? leastBy(notable, (rate) => -(multipleOf(rate) ?? 0)) : undefined;
}

/** `alerts` are those of the day. */
export function wasItUnusual({ move, rates }: MarketReview, alerts: readonly Alert[]): Answer {
  const titles = [...new Set(alerts.filter(isMarketAlert).flatMap(({ rule }) => ALERT_REASONS[rule] ?? []))];
  const notable = mostNotable(rates);
  const rank = move && rankSentence(move);
  const details = [
    rank,
    notable && `${notable.label} moved ${fixed(multipleOf(notable), 1)} times its usual daily move.`,
  ];

  if (titles.length > 0) {
    return { headline: `Yes: ${listed(titles)}`, details: [rank, "It raised an alert."], verdict: "bad" };
  }
  if (!move) {
    return { headline: "Too early to say", details: ["That takes about a month of history."], verdict: "plain" };
  }
  const share = move.largerDays / move.days;
  if (share <= LARGE_SHARE) return { headline: "A large move, short of an alert", details, verdict: "warn" };
  if (notable) return { headline: `Only in ${notable.label}`, details, verdict: "warn" };
  return { headline: share >= QUIET_SHARE ? "No, a quiet day" : "No, an ordinary day", details, verdict: "good" };
}
