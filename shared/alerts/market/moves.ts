// Each day's move of the curve, set against a volatility filter whose constants are the same for every market.
// It has no fitted parameters, so it works from the second month on and no refit can make it jump.
import type { DatedRates } from "../../rates/curves/curve.ts";
import { weekdaysBetween } from "../../rates/curves/guards/memory.ts";
import { type BasisPoints, type Percent, toBasisPoints, type Years } from "../../rates/curves/units.ts";
import { daysBetween, type IsoDate } from "../../rates/dates/dates.ts";

/** In observations. `normal` is three years of a daily curve, and shorter for one with fewer days a year. */
const HALF_LIVES = { current: 10, recent: 30, normal: 750 };
const LEAST_NORMAL_HALF_LIFE = 60;
/** Like a Student's t score, this bounds what one day can teach: a shock must not hide the next. */
const LARGEST_LESSON = 3;
/** A tenor counts once it has this many moves, and starts afresh after missing as many days. */
const WARM_UP = 20;
/** Below this, an expected move is rounding. */
const LEAST_EXPECTED: BasisPoints = 0.25;
/** A closed market gathers little variance (French and Roll 1986). Any longer gap is taken as missing days. */
const HOLIDAY_WEIGHT = 0.25;

type Horizon = keyof typeof HALF_LIVES;

/** The variances are of one observation's move, in bp². */
interface TenorMemory extends Readonly<Record<Horizon, number>> {
  readonly tenor: Years;
  readonly rate: Percent;
  readonly moves: number;
  readonly missed: number;
}

export interface MoveMemory {
  readonly date: IsoDate;
  readonly observations: number;
  /** The usual number of weekdays from one observation to the next. */
  readonly spacing: number;
  readonly tenors: readonly TenorMemory[];
}

export interface TenorMove {
  readonly tenor: Years;
  readonly change: BasisPoints;
}

/** Sizes are root mean squares over the tenors. */
export interface Move {
  readonly since: IsoDate;
  readonly observations: number;
  readonly spacing: number;
  /** The time that this observation stands for; a long gap counts for no more than a short one. */
  readonly years: Years;
  readonly changes: readonly TenorMove[];
  readonly size: BasisPoints;
  /** The size that was expected on the observation before. */
  readonly expected: BasisPoints;
  /** The volatility of one observation as filtered today, and its level over the last years. */
  readonly current: BasisPoints;
  readonly normal: BasisPoints;
}

export const observationsPerYear = ({ spacing }: Pick<Move, "spacing">): number => 261 / spacing;

const weightOf = (halfLife: number, count: number) => Math.max(1 / count, 1 - 0.5 ** (1 / halfLife));

function rootMean<Item>(items: readonly Item[], square: (item: Item) => number): number {
  return Math.sqrt(items.reduce((sum, item) => sum + square(item), 0) / items.length);
}

const volatilityOf = (tenors: readonly TenorMemory[], horizon: Horizon): BasisPoints =>
  Math.max(
    LEAST_EXPECTED,
    rootMean(tenors, (tenor) => tenor[horizon]),
  );

function learn(past: TenorMemory, rate: Percent, square: number, spacing: number): TenorMemory {
  const moves = past.moves + 1;
  const toward = (variance: number, halfLife: number) => variance + weightOf(halfLife, moves) * (square - variance);
  return {
    tenor: past.tenor,
    rate,
    moves,
    missed: 0,
    current: toward(past.current, HALF_LIVES.current),
    recent: toward(past.recent, HALF_LIVES.recent),
    normal: toward(past.normal, Math.max(LEAST_NORMAL_HALF_LIFE, HALF_LIVES.normal / spacing)),
  };
}

const isWarm = ({ moves }: TenorMemory) => moves >= WARM_UP;

/** Only tenors quoted on both days have a move, so one that appears or returns adds none. */
export function measureMove(memory: MoveMemory | null, day: DatedRates): { memory: MoveMemory; move: Move | null } {
  const observations = (memory?.observations ?? 0) + 1;
  const since = memory?.date ?? day.date;
  const weekdays = weekdaysBetween(since, day.date);
  const usual = observations > 2 ? memory!.spacing : weekdays;
  const spacing = usual + weightOf(HALF_LIVES.current, observations) * (Math.min(weekdays, 2 * usual) - usual);
  const span = Math.max(1, (weekdays - 1 + HOLIDAY_WEIGHT) / usual);

  const pasts = new Map(memory?.tenors.map((past) => [past.tenor, past]));
  const changes = day.tenors.flatMap((tenor, i) => {
    const past = pasts.get(tenor);
    return past?.missed === 0 && isWarm(past) ? [{ tenor, change: toBasisPoints(day.rates[i]! - past.rate) }] : [];
  });
  const judged = changes.map(({ tenor }) => pasts.get(tenor)!);
  const size = rootMean(changes, ({ change }) => change ** 2);
  // Volatility reverts to its normal level, so the forecast lies halfway between the two, in logs.
  const recent = volatilityOf(judged, "recent");
  const expected = Math.sqrt(span * recent * volatilityOf(judged, "normal"));
  const largest = LARGEST_LESSON * Math.max(expected, recent * Math.sqrt(span));
  const shrink = size > largest ? largest / size : 1;

  const quoted = day.tenors.map((tenor, i): TenorMemory => {
    const rate = day.rates[i]!;
    const past = pasts.get(tenor);
    pasts.delete(tenor);
    if (!past) return { tenor, rate, moves: 0, missed: 0, current: 0, recent: 0, normal: 0 };
    if (past.missed > 0) return { ...past, rate, missed: 0 };
    return learn(past, rate, (shrink * toBasisPoints(rate - past.rate)) ** 2 / span, spacing);
  });
  const absent = [...pasts.values()].map((past) => ({ ...past, missed: past.missed + 1 }));
  const tenors = [...quoted, ...absent.filter(({ missed }) => missed < WARM_UP)];

  const after = { date: day.date, observations, spacing, tenors };
  if (changes.length === 0) return { memory: after, move: null };
  const warm = tenors.filter(isWarm);
  const current = volatilityOf(warm, "current");
  const normal = volatilityOf(warm, "normal");
  const years = Math.min(daysBetween(since, day.date), 7 * spacing) / 365.25;
  return { memory: after, move: { since, observations, spacing, years, changes, size, expected, current, normal } };
}
