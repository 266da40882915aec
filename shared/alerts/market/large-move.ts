// Whether some tenors' move is a large multiple of the expected one, by a threshold that calibrates itself.
import * as z from "zod";
import type { BasisPoints } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { WEEKDAYS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { type Details, type Finding, rounded } from "../finding.ts";
import { recalibrate } from "./calibration.ts";
import { type Move, multipleOf, observationsPerYear, type SegmentMove } from "./moves.ts";

export const DEFAULT_MINIMUM_MOVE: BasisPoints = 4;
const CALIBRATION_STEP = 0.01;
const CRITICAL_OVER_THRESHOLD = 1.5;
const MOST_RECORDS = 40;

/** How often a rule fires by default, and at what threshold. */
export interface Rarity {
  readonly perYear: number;
  /** The most of a curve's observations that may alert, which limits `perYear` on a weekly or monthly curve. */
  readonly largestShare: number;
  /** On daily government curves, about `perYear` alerts pass this multiple, and the tail falls off by this power. */
  readonly multiple: number;
  readonly power: number;
}

export function largeMoveSettings({ perYear }: Rarity) {
  const perYearMeaning = `Alerts a year, in the long run. Default: ${perYear} for a daily curve.`;
  return z
    .strictObject({
      perYear: z.number().min(0.1).max(100).describe(perYearMeaning),
      threshold: z.number().min(1).describe("A fixed multiple of the expected move, in place of perYear."),
      minimumMove: z.number().min(0).describe("A smaller move is of no interest, in bp. Default: 4."),
    })
    .partial();
}

export interface LargeMoveMemory {
  readonly calibration: number;
  readonly first: IsoDate;
  /** The moves that no later one has matched, oldest and so largest first. */
  readonly records: readonly { readonly date: IsoDate; readonly size: BasisPoints }[];
}

interface Candidate {
  readonly date: IsoDate;
  readonly move: Move;
  /** The part of the move that is judged. */
  readonly segment: SegmentMove;
  /** Another rule has reported the day, so it raises nothing here and does not count towards `perYear`. */
  readonly isReported?: boolean;
}

interface LargeMove {
  readonly severity: Finding["severity"];
  /** Completes a sentence that begins "The move of". */
  readonly words: string;
  readonly details: Details;
}

function alertsPerYear(move: Move, rarity: Rarity, asked: number | undefined): number {
  const observations = observationsPerYear(move);
  const wanted = asked ?? Math.min(rarity.perYear, rarity.largestShare * observations);
  return Math.min(wanted, observations / 2);
}

/** Solves share × (threshold / multiple)^-power = perYear / observations. */
function startingThreshold(move: Move, rarity: Rarity, perYear: number): number {
  const share = rarity.perYear / WEEKDAYS_PER_YEAR;
  return rarity.multiple * ((share * observationsPerYear(move)) / perYear) ** (1 / rarity.power);
}

export function judgeMove(
  { date, move, segment, isReported = false }: Candidate,
  before: LargeMoveMemory | null | undefined,
  rarity: Rarity,
  settings: z.infer<ReturnType<typeof largeMoveSettings>>,
): { memory: LargeMoveMemory; large?: LargeMove } {
  const { calibration, first, records } = before ?? { calibration: 1, first: move.since, records: [] };
  const perYear = alertsPerYear(move, rarity, settings.perYear);
  const threshold = settings.threshold ?? calibration * startingThreshold(move, rarity, perYear);
  const multiple = multipleOf(segment);
  const isOfInterest = segment.size >= (settings.minimumMove ?? DEFAULT_MINIMUM_MOVE);
  const fired = multiple > threshold && isOfInterest && !isReported;

  const larger = records.filter(({ size }) => size > segment.size);
  const memory = {
    first,
    records: [...larger, { date, size: segment.size }].slice(0, MOST_RECORDS),
    calibration: settings.threshold
      ? calibration
      : recalibrate(calibration, { fired, perYear, years: move.years, step: CALIBRATION_STEP }),
  };
  if (!fired) return { memory };

  const size = `${segment.size.toFixed(0)} bp is ${multiple.toFixed(1)} times the usual size by recent and long-run volatility`;
  const since = larger.at(-1)?.date ?? `monitoring began on ${first}`;
  return {
    memory,
    large: {
      severity: multiple > CRITICAL_OVER_THRESHOLD * threshold ? "critical" : "warning",
      words: `${size}, and the largest since ${since}`,
      details: { value: rounded(multiple), limit: rounded(threshold) },
    },
  };
}

/** `lead` begins the sentence on the move's size, which follows the description of its shape. */
export function findingOf(
  date: IsoDate,
  large: LargeMove,
  shape: { text: string; details: Details },
  lead: string,
): Finding {
  return {
    date,
    subject: "",
    lasting: false,
    severity: large.severity,
    text: `${shape.text} ${lead} ${large.words}.`,
    details: { ...shape.details, ...large.details },
  };
}
