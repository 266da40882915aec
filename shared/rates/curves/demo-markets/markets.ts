// The demo's two made-up markets. All that happens in them is counted back from their last day, so the same story
// ends on any date.
import { seededRandom } from "../../../math/random.ts";
import { zip } from "../../../util/collections.ts";
import { isBusinessDay } from "../../dates/business-days.ts";
import { addDays, type IsoDate } from "../../dates/dates.ts";
import type { MarketName } from "../../dates/markets.ts";
import type { Convention } from "../convention.ts";
import type { QuotedCurve } from "../curve.ts";
import { parseTenor } from "../tenor.ts";
import { type BasisPoints, toPercent } from "../units.ts";
import { effectOn, type Factors, factorPath, factorsOf, type Shock } from "./factors.ts";
import { meanPolicyRate, type PolicyPath } from "./policy-rate.ts";

/** Two and a half years of business days. */
const DAYS = 630;

interface Market {
  readonly seed: number;
  readonly calendar: MarketName;
  readonly convention: Convention;
  readonly decimals: number;
  readonly policy: PolicyPath;
  /** By tenor: how far its yield lies above the mean policy rate, on average. */
  readonly premiums: Readonly<Record<string, BasisPoints>>;
}

const cuts = (...daysAgo: number[]) => daysAgo.map((days) => ({ daysAgo: days, change: -0.25 }));

/** As in the real market, the 20-year trades cheap, and yields as much as the 30-year. */
const TREASURIES: Market = {
  seed: 60,
  calendar: "us",
  convention: { quote: "par", frequency: 2, interpolation: "flat-forward" },
  decimals: 2,
  policy: { start: 5.33, decisions: cuts(480, 448, 416, 224, 192, 96, -64) },
  premiums: {
    "1M": 4,
    "2M": 4,
    "3M": 5,
    "4M": 5,
    "6M": 5,
    "1Y": 6,
    "2Y": 10,
    "3Y": 16,
    "5Y": 31,
    "7Y": 48,
    "10Y": 68,
    "20Y": 112,
    "30Y": 110,
  },
};

const EUROS: Market = {
  seed: 11,
  calendar: "target",
  convention: { quote: "par", frequency: 1, interpolation: "flat-forward" },
  decimals: 3,
  policy: { start: 3.75, decisions: cuts(570, 510, 480, 450, 420, 390, 330) },
  premiums: { "3M": -4, "6M": -2, "1Y": 2, "2Y": 10, "3Y": 19, "5Y": 37, "7Y": 54, "10Y": 76, "20Y": 112, "30Y": 118 },
};

const SHOCKS: readonly Shock[] = [
  // A bank fails, and half of the rally is taken back two days later.
  { daysAgo: 560, move: { bills: -8, policy: -36, belly: -6, termPremium: -4 } },
  { daysAgo: 558, move: { bills: 3, policy: 19, belly: 2, termPremium: 3 } },
  // High inflation.
  { daysAgo: 365, move: { bills: 2, policy: 23, belly: 6, termPremium: 8 } },
  // A failed auction of long bonds.
  { daysAgo: 140, move: { bills: 0, policy: 3, belly: 2, termPremium: 19 } },
  // The last day is a flight to safety, led by the long end. It costs a pension money, and lengthens its liabilities.
  { daysAgo: 0, move: { bills: -2, policy: -15, belly: -3, termPremium: -26 } },
];

/** The weights in the euro's factors. */
const EURO_MIX = { treasuries: 0.5, own: 0.55 };

/** Each tenor also wanders a little by itself. */
const OWN_NOISE = { deviation: 0.3, persistence: 0.9, seedOffset: 1000 };

function businessDaysBefore(today: IsoDate, market: MarketName): IsoDate[] {
  const dates: IsoDate[] = [];
  for (let date = addDays(today, -1); dates.length < DAYS; date = addDays(date, -1)) {
    if (isBusinessDay(date, { market, holidays: [] })) dates.push(date);
  }
  return dates.reverse();
}

function quotesOf(market: Market, days: readonly (readonly [IsoDate, Factors])[]): QuotedCurve[] {
  const { seed, convention, decimals, policy } = market;
  const random = seededRandom(seed + OWN_NOISE.seedOffset);
  const points = Object.entries(market.premiums).map(([label, premium]) => ({
    tenor: parseTenor(label),
    premium,
    noise: 0,
  }));
  const tenors = points.map(({ tenor }) => tenor);

  return days.map(([date, factors], day) => {
    for (const point of points) {
      point.noise = OWN_NOISE.persistence * point.noise + OWN_NOISE.deviation * random.normal();
    }
    const rates = points.map(({ tenor, premium, noise }) => {
      const spread = premium + effectOn(tenor, factors) + noise;
      const rate = meanPolicyRate(policy, days.length - 1 - day, tenor) + toPercent(spread);
      return Number(rate.toFixed(decimals));
    });
    return { date, tenors, rates, convention };
  });
}

function treasuryFactors(today: IsoDate) {
  return zip(businessDaysBefore(today, TREASURIES.calendar), factorPath(TREASURIES.seed, DAYS, SHOCKS));
}

/** Par yields like the US Treasury's, up to the last business day before `today`. Only their dates depend on it. */
export function simulateTreasuries(today: IsoDate): QuotedCurve[] {
  return quotesOf(TREASURIES, treasuryFactors(today));
}

/** Par yields like a euro government's, which follow the Treasuries in part. */
export function simulateEuros(today: IsoDate): QuotedCurve[] {
  const treasuries = treasuryFactors(today);
  const ownDays = zip(businessDaysBefore(today, EUROS.calendar), factorPath(EUROS.seed, DAYS));
  const days = ownDays.map(([date, own]) => {
    const followed = treasuries.findLast(([close]) => close <= date)?.[1];
    const factors = factorsOf((name) => EURO_MIX.own * own[name] + EURO_MIX.treasuries * (followed?.[name] ?? 0));
    return [date, factors] as const;
  });
  return quotesOf(EUROS, days);
}
