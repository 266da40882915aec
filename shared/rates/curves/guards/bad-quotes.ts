// Finds single quotes that are far off both their own past and their neighbours.
import type { Percent, Years } from "../units.ts";
import { between, isKnown, type KnownQuote, moveOf, type Quote, spacing } from "./memory.ts";

export interface BadQuote {
  readonly quote: Quote;
  readonly expected: Percent;
  readonly cause: string;
  /** The error as a multiple of what is tolerated. */
  readonly excess: number;
}

/**
 * An error is tolerated up to the larger of `points` and `noises` times the tenor's usual noise. Less is tolerated
 * where the number itself shows how the mistake was made.
 */
interface Tolerance {
  readonly points: Percent;
  readonly noises: number;
}
const SLIPPED: Tolerance = { points: 0.6, noises: 4 };
const REPEATED: Tolerance = { points: 0.2, noises: 12 };
const UNEXPLAINED: Tolerance = { points: 0.6, noises: 20 };
/** Bills do move alone, on a debt ceiling or a flight to safety. */
const BILLS = { upTo: 0.5 as Years, allowance: 2 };
/** Of a tenor with no past, how far it may lie beyond what its neighbours suggest. */
const NEWCOMER_POINTS: Percent = 1;

const SLIPS = [10, 100, 1000, 0.1, 0.01, 0.001];
const CAUSES = {
  slipped: "a slipped decimal point",
  zero: "a zero in place of a missing quote",
  sign: "a wrong sign",
  repeated: "a neighbour's value repeated",
  unexplained: "a bad tick",
};

const rateOf = (quote: Quote) => quote.rate;

/** The slip of the hand that would turn something near `expected` into `rate`, and the rate without it. */
function slipBehind(rate: Percent, expected: Percent): { cause: string; mended: Percent } | undefined {
  if (rate === 0) return { cause: CAUSES.zero, mended: expected };
  const isNear = (mended: Percent) => Math.abs(mended - expected) <= 0.05 + 0.25 * Math.abs(expected);
  const slip = SLIPS.find((factor) => isNear(rate / factor));
  if (slip) return { cause: CAUSES.slipped, mended: rate / slip };
  return isNear(-rate) ? { cause: CAUSES.sign, mended: -rate } : undefined;
}

/** Judges a quote by its move, against the moves of the nearest quotes on either side. */
function judgeMove(quotes: readonly KnownQuote[], i: number, weekdays: number): BadQuote | undefined {
  const quote = quotes[i]!;
  if (Math.abs(moveOf(quote)) <= REPEATED.points) return undefined;
  const { tenor, rate, past } = quote;
  const shorter = quotes[i - 1];
  const longer = quotes[i + 1];
  const neighbours = [shorter, longer].filter((neighbour) => neighbour !== undefined);
  const expected = past.rate + between(tenor, shorter, longer, moveOf);
  const error = Math.min(Math.abs(rate - expected), Math.abs(moveOf(quote)));
  const level = between(tenor, shorter, longer, rateOf);
  const offLevel = Math.abs(rate - level);

  // On a day when the market moves, each tenor may move more. The calmer neighbour counts, as the other may be bad.
  const calmer = neighbours.reduce((a, b) => (Math.abs(moveOf(a)) <= Math.abs(moveOf(b)) ? a : b));
  const marketMove = Math.abs(moveOf(calmer));
  const verdict = (cause: string, size: Percent, { points, noises }: Tolerance, allowance: number) => {
    const tolerated = Math.max(points * weekdays ** 0.125, noises * past.noise * Math.sqrt(weekdays));
    const excess = size / (allowance * tolerated + marketMove);
    return excess > 1 ? { quote, expected: past.rate + moveOf(calmer), cause, excess } : undefined;
  };

  const slip = slipBehind(rate, past.rate + moveOf(calmer));
  // A quote that sits far better among its neighbours than the mended one says that the past was the mistake.
  if (slip && offLevel >= Math.abs(slip.mended - level) / 4) return verdict(slip.cause, error, SLIPPED, 1);

  // Growing like a random walk's spread, so that a real and lasting jump is believed in the end.
  const allowance = Math.sqrt(1 + past.missed) * (tenor <= BILLS.upTo ? BILLS.allowance : 1);
  if (neighbours.some((neighbour) => neighbour.rate === rate)) {
    return verdict(CAUSES.repeated, error, REPEATED, allowance);
  }
  return verdict(CAUSES.unexplained, Math.min(error, offLevel), UNEXPLAINED, allowance);
}

/** Judges a quote that has no past by its level, against the line through the two nearest quotes. */
function judgeLevel(quotes: readonly Quote[], i: number): BadQuote | undefined {
  const quote = quotes[i]!;
  if (quote.past) return undefined;
  const isInside = i > 0 && i < quotes.length - 1;
  const [a, b] = (i === 0 ? [1, 2] : isInside ? [i - 1, i + 1] : [i - 1, i - 2]).map((k) => quotes[k]!) as [
    Quote,
    Quote,
  ];
  const expected = isInside ? between(quote.tenor, a, b, rateOf) : a.rate;
  const reach = isInside ? 0.5 : 2 * Math.max(1, spacing(a.tenor, quote.tenor) / spacing(b.tenor, a.tenor));
  const slip = slipBehind(quote.rate, expected);
  const tolerated = (slip ? 1 : 3) * NEWCOMER_POINTS + reach * Math.abs(a.rate - b.rate);
  const excess = Math.abs(quote.rate - expected) / tolerated;
  return excess > 1 ? { quote, expected, cause: slip?.cause ?? CAUSES.unexplained, excess } : undefined;
}

/** Takes out the worst quote and judges the rest again, so that a bad quote does not condemn its neighbours. */
function weed<Q extends Quote>(
  quotes: readonly Q[],
  witnesses: number,
  judge: (quotes: readonly Q[], i: number) => BadQuote | undefined,
): BadQuote[] {
  const left = [...quotes];
  const bad: BadQuote[] = [];
  while (left.length > witnesses) {
    let worst: BadQuote | undefined;
    for (let i = 0; i < left.length; i++) {
      const found = judge(left, i);
      if (found && found.excess > (worst?.excess ?? 0)) worst = found;
    }
    if (!worst) break;
    bad.push(worst);
    left.splice(left.indexOf(worst.quote as Q), 1);
  }
  return bad;
}

/** `weekdays` have passed since the last accepted day. At least one quote is always left. */
export function findBadQuotes(quotes: readonly Quote[], weekdays: number): BadQuote[] {
  const known = quotes.filter(isKnown);
  const bad = weed(known, 1, (left, i) => judgeMove(left, i, weekdays));
  if (known.length === quotes.length) return bad;
  const rest = quotes.filter((quote) => !bad.some((found) => found.quote === quote));
  return [...bad, ...weed(rest, 3, judgeLevel)];
}
