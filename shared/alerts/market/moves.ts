// Each day's move of the curve, set against a volatility filter whose constants are the same for every market.
// It has no fitted parameters, so it works from the second month on and no refit can make it jump.
import type { DatedRates } from "../../rates/curves/curve.ts";
import { type BasisPoints, type Percent, toBasisPoints, type Years } from "../../rates/curves/units.ts";
import { daysBetween, type IsoDate, weekdaysBetween } from "../../rates/dates/dates.ts";
import { MEAN_DAYS_PER_YEAR, WEEKDAYS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { zip } from "../../util/collections.ts";

/** In observations. `normal` is three years of a daily curve, and shorter for one with fewer days a year. */
const HALF_LIVES = { current: 10, recent: 30, normal: 750 };
const LEAST_NORMAL_HALF_LIFE = 60;
/** Like a Student's t score, this bounds what one day adds to the variance, so that a shock does not hide the next. */
const LARGEST_UPDATE = 3;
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

/** A tenor's move, with its variances as they stood on the observation before. */
type JudgedMove = TenorMove & Pick<TenorMemory, "recent" | "normal">;

/** The move of some tenors. Sizes are root mean squares over them. */
export interface SegmentMove {
  readonly changes: readonly JudgedMove[];
  readonly size: BasisPoints;
  /** The size that was expected on the observation before. */
  readonly expected: BasisPoints;
}

/** The move of the whole curve. */
export interface Move extends SegmentMove {
  readonly since: IsoDate;
  readonly observations: number;
  readonly spacing: number;
  /** The time that this observation stands for; a long gap counts for no more than a short one. */
  readonly years: Years;
  /** How many ordinary observations' variance this one holds. */
  readonly span: number;
  /** The volatility of one observation as filtered today, and its level over the last years. */
  readonly current: BasisPoints;
  readonly normal: BasisPoints;
}

export const observationsPerYear = ({ spacing }: Pick<Move, "spacing">): number => WEEKDAYS_PER_YEAR / spacing;

/** The weight of the newest of `count` values in a moving average that begins as a plain mean. */
export const weightOf = (halfLife: number, count: number) => Math.max(1 / count, 1 - 0.5 ** (1 / halfLife));

function rootMean<Item>(items: readonly Item[], square: (item: Item) => number): number {
  return Math.sqrt(items.reduce((sum, item) => sum + square(item), 0) / items.length);
}

function volatilityOf<Key extends Horizon>(tenors: readonly Record<Key, number>[], horizon: Key): BasisPoints {
  const volatility = rootMean(tenors, (tenor) => tenor[horizon]);
  return Math.max(LEAST_EXPECTED, volatility);
}

function sizeUp(changes: readonly JudgedMove[], span: number): SegmentMove {
  const size = rootMean(changes, ({ change }) => change ** 2);
  // Volatility reverts to its normal level, so the forecast lies halfway between the two, in logs.
  const expected = Math.sqrt(span * volatilityOf(changes, "recent") * volatilityOf(changes, "normal"));
  return { changes, size, expected };
}

/** Some tenors' part of a move, against their own volatility. Null if none of them has a move. */
export function segmentOf(move: Move, includes: (tenor: Years) => boolean): SegmentMove | null {
  const changes = move.changes.filter(({ tenor }) => includes(tenor));
  return changes.length > 0 ? sizeUp(changes, move.span) : null;
}

export const multipleOf = ({ size, expected }: SegmentMove): number => size / expected;

function updateVariances(past: TenorMemory, rate: Percent, square: number, spacing: number): TenorMemory {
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

/** How far this observation is from the one before, set against the usual gap. */
function timingOf(memory: MoveMemory | null, date: IsoDate) {
  const observations = (memory?.observations ?? 0) + 1;
  const since = memory?.date ?? date;
  const weekdays = weekdaysBetween(since, date);
  const usual = memory && observations > 2 ? memory.spacing : weekdays;
  const spacing = usual + weightOf(HALF_LIVES.current, observations) * (Math.min(weekdays, 2 * usual) - usual);
  const span = Math.max(1, (weekdays - 1 + HOLIDAY_WEIGHT) / usual);
  return { observations, since, spacing, span };
}

/** Only tenors quoted on both days have a move, so one that appears or returns adds none. */
function movedTenors(before: readonly TenorMemory[], day: DatedRates): JudgedMove[] {
  return zip(day.tenors, day.rates).flatMap(([tenor, rate]) => {
    const past = before.find((memory) => memory.tenor === tenor);
    if (!past || past.missed > 0 || !isWarm(past)) return [];
    return { tenor, change: toBasisPoints(rate - past.rate), recent: past.recent, normal: past.normal };
  });
}

/** Every tenor's memory after the day. Each change is scaled by `shrink` before it enters the variances. */
function updateTenors(
  before: readonly TenorMemory[],
  day: DatedRates,
  { shrink, span, spacing }: { shrink: number; span: number; spacing: number },
): TenorMemory[] {
  const quoted = zip(day.tenors, day.rates).map(([tenor, rate]): TenorMemory => {
    const past = before.find((memory) => memory.tenor === tenor);
    if (!past) return { tenor, rate, moves: 0, missed: 0, current: 0, recent: 0, normal: 0 };
    if (past.missed > 0) return { ...past, rate, missed: 0 };
    const square = (shrink * toBasisPoints(rate - past.rate)) ** 2 / span;
    return updateVariances(past, rate, square, spacing);
  });
  const unquoted = before.filter(({ tenor }) => !day.tenors.includes(tenor));
  const absent = unquoted.map((past) => ({ ...past, missed: past.missed + 1 }));
  return [...quoted, ...absent.filter(({ missed }) => missed < WARM_UP)];
}

/** One step of the volatility filter. There is no move until some tenor has warmed up. */
export function measureMove(memory: MoveMemory | null, day: DatedRates): { memory: MoveMemory; move: Move | null } {
  const { observations, since, spacing, span } = timingOf(memory, day.date);
  const before = memory?.tenors ?? [];
  const { changes, size, expected } = sizeUp(movedTenors(before, day), span);

  const recent = volatilityOf(changes, "recent");
  const largest = LARGEST_UPDATE * Math.max(expected, recent * Math.sqrt(span));
  const shrink = size > largest ? largest / size : 1;

  const tenors = updateTenors(before, day, { shrink, span, spacing });
  const after = { date: day.date, observations, spacing, tenors };
  if (changes.length === 0) return { memory: after, move: null };

  const warm = tenors.filter(isWarm);
  const current = volatilityOf(warm, "current");
  const normal = volatilityOf(warm, "normal");
  const years = Math.min(daysBetween(since, day.date), 7 * spacing) / MEAN_DAYS_PER_YEAR;
  const move = { since, observations, spacing, years, span, changes, size, expected, current, normal };
  return { memory: after, move };
}
