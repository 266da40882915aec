// A made-up government market: Nelson-Siegel factors that follow policy cycles, lasting kinks, and the flaws of a real feed.
import { type Random, seededRandom } from "../../math/random.ts";
import { addDays, type IsoDate, isWeekend, weekdayOf } from "../dates/dates.ts";
import { CONTINUOUS_ZERO } from "./convention.ts";
import type { QuotedCurve } from "./curve.ts";
import { nelsonSiegel } from "./nelson-siegel.ts";
import { type Percent, withoutNegativeZero, type Years } from "./units.ts";

const TENORS: readonly Years[] = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30];

// Events are counted in trading days from the start, so every seed and start date has them all.
const LATE_TENOR = { tenor: 15, from: 420 };
const SUSPENDED_TENOR = { tenor: 20, from: 540, to: 600 };
const BAD_TICKS = { first: 310, every: 700, early: 960 };
const CRISIS = { first: 680, every: 1150, days: 120 };
const POLICY_CYCLE_DAYS = 1900;
const CHANCE_OF_A_GAP = 0.002;

/** Where each factor reverts to. The short rate's mean swings with the policy cycle. */
const MEAN = { longRate: 4.6, shortRate: 2.9, curvature: -0.8, logDecay: Math.log(0.55) };
const POLICY_CYCLE_AMPLITUDE: Percent = 1.6;
/** The variance is capped at `most`, so that no seed explodes. */
const GARCH = { omega: 0.02, alpha: 0.07, beta: 0.91, most: 6 };
const DEGREES_OF_FREEDOM = 7;

/**
 * No smooth curve passes through a real market. Here the benchmarks trade rich, and the 20-year cheap against a
 * 30-year that pension funds want. Each kink wanders about its mean, and takes a year to lose half of a deviation.
 */
const MEAN_KINKS: readonly Percent[] = [-0.04, 0.05, 0.04, -0.03, -0.03, -0.03, 0.01, -0.07, 0.06, 0.2, -0.12];
const KINK_REVERSION = 1 - 0.5 ** (1 / 250);
const KINK_NOISE: Percent = 0.002;
/** The kinks have their own stream of draws, so that the market is otherwise the same without them. */
const KINK_SEED_OFFSET = 0x5bd1e995;

interface MarketState {
  longRate: Percent;
  shortRate: Percent;
  curvature: Percent;
  logDecay: number;
  /** GARCH(1,1) variance of the common shock, 1 on average. */
  variance: number;
  /** How far each tenor trades from the smooth curve, for days and for years. */
  readonly richness: Percent[];
  readonly kinks: Percent[];
}

/** The market is shut on New Year, Labour Day, Christmas, and the last Mondays of May and August. */
function isTradingDay(date: IsoDate): boolean {
  const monthAndDay = date.slice(5);
  const isFixedHoliday = ["01-01", "05-01", "12-25", "12-26"].includes(monthAndDay);
  const isMondayHoliday = weekdayOf(date) === "monday" && /^0[58]-(2[5-9]|3)/.test(monthAndDay);
  return !isWeekend(date) && !isFixedHoliday && !isMondayHoliday;
}

/** 1 on the day a crisis breaks, fading to 0. */
function stressOn(day: number): number {
  const age = (day - CRISIS.first) % CRISIS.every;
  return age >= 0 && age < CRISIS.days ? (1 - age / CRISIS.days) ** 2 : 0;
}

/** Three uncorrelated Student's t shocks of variance 1. They share one scale, so large moves come together. */
function drawShocks(random: Random) {
  const scale = Math.sqrt((DEGREES_OF_FREEDOM - 2) / random.chiSquared(DEGREES_OF_FREEDOM));
  const common = scale * random.normal();
  const policy = scale * random.normal();
  const belly = scale * random.normal();
  return { common, policy, belly };
}

/** Each factor moves by its mean reversion, a drift in a crisis, and a shock. */
function moveFactors(market: MarketState, day: number, random: Random): void {
  const { longRate, shortRate, curvature, logDecay, variance } = market;
  const { common, policy, belly } = drawShocks(random);
  const stress = stressOn(day);
  const volatility = Math.sqrt(variance) * (1 + 1.8 * stress);

  market.longRate += 0.003 * (MEAN.longRate - longRate) - 0.012 * stress + 0.042 * volatility * common;

  // In a crisis the central bank cuts towards zero, and a flight to safety pulls the belly down.
  const neutralRate = MEAN.shortRate + POLICY_CYCLE_AMPLITUDE * Math.sin((2 * Math.PI * day) / POLICY_CYCLE_DAYS);
  const policyDrift = 0.004 * (neutralRate - shortRate) - 0.025 * stress * shortRate;
  const policyVolatility = 0.012 + 0.004 * Math.abs(shortRate);
  market.shortRate += policyDrift + policyVolatility * volatility * (0.25 * common + policy);
  market.curvature += 0.008 * (MEAN.curvature - curvature) - 0.04 * stress + 0.1 * volatility * (0.3 * common + belly);

  market.logDecay += 0.006 * (MEAN.logDecay - logDecay) - 0.008 * stress + 0.018 * random.normal();
  market.variance = Math.min(GARCH.most, GARCH.omega + (GARCH.beta + GARCH.alpha * common ** 2) * variance);
}

/** Each tenor's distance from the smooth curve is an AR(1), noisier at the two ends. */
function moveRichness(market: MarketState, day: number, random: Random): void {
  const stress = stressOn(day);
  for (const [i, tenor] of TENORS.entries()) {
    const calmNoise = tenor < 1 || tenor > 15 ? 0.009 : 0.006;
    const noise = calmNoise * (1 + stress);
    market.richness[i] = 0.75 * market.richness[i]! + noise * random.normal();
  }
}

function moveKinks({ kinks }: MarketState, random: Random): void {
  for (const [i, kink] of kinks.entries()) {
    kinks[i] = kink + KINK_REVERSION * (MEAN_KINKS[i]! - kink) + KINK_NOISE * random.normal();
  }
}

function isQuoted(tenor: Years, day: number): boolean {
  if (tenor === LATE_TENOR.tenor) return day >= LATE_TENOR.from;
  return tenor !== SUSPENDED_TENOR.tenor || day < SUSPENDED_TENOR.from || day >= SUSPENDED_TENOR.to;
}

/** The factor by which a slipped decimal point multiplies a quote. */
function slipOf(tenor: Years, day: number): number {
  if (tenor === 10 && day % BAD_TICKS.every === BAD_TICKS.first) return 0.1;
  return tenor === 7 && day === BAD_TICKS.early ? 10 : 1;
}

function quotesOf(market: MarketState, day: number, date: IsoDate, random: Random): QuotedCurve {
  const factors = [market.longRate, market.shortRate - market.longRate, market.curvature];
  const decays = [Math.exp(market.logDecay)];
  const tenors: Years[] = [];
  const rates: Percent[] = [];
  for (const [i, tenor] of TENORS.entries()) {
    const slip = slipOf(tenor, day);
    const isGap = random.uniform() < CHANCE_OF_A_GAP && slip === 1;
    if (isGap || !isQuoted(tenor, day)) continue;

    tenors.push(tenor);
    const trueRate = nelsonSiegel(tenor, factors, decays) + market.richness[i]! + market.kinks[i]!;
    rates.push(withoutNegativeZero(Math.round(1000 * slip * trueRate) / 1000));
  }
  return { date, tenors, rates, convention: CONTINUOUS_ZERO };
}

export interface Simulation {
  readonly seed: number;
  /** Trading days. */
  readonly days: number;
  readonly from?: IsoDate | undefined;
  /** False leaves the lasting kinks out, so that a Nelson-Siegel model is the true one. Default: true. */
  readonly kinks?: boolean | undefined;
}

/** Continuous zero rates from 3M to 30Y, quoted to 0.001. A longer run starts with the shorter one. */
export function simulateMarket({ seed, days, from = "2012-01-03", kinks = true }: Simulation): QuotedCurve[] {
  const random = seededRandom(seed);
  const kinkRandom = seededRandom(seed + KINK_SEED_OFFSET);
  const market: MarketState = {
    longRate: 4.5,
    shortRate: 2.2,
    curvature: -1,
    logDecay: MEAN.logDecay,
    variance: 1,
    richness: TENORS.map(() => 0),
    kinks: MEAN_KINKS.map((kink) => (kinks ? kink : 0)),
  };

  const curves: QuotedCurve[] = [];
  for (let date = from; curves.length < days; date = addDays(date, 1)) {
    if (!isTradingDay(date)) continue;
    const day = curves.length;
    moveFactors(market, day, random);
    moveRichness(market, day, random);
    if (kinks) moveKinks(market, kinkRandom);
    curves.push(quotesOf(market, day, date, random));
  }
  return curves;
}
