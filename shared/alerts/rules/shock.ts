import { z } from "zod";
import type { BasisPoints } from "../../rates/curves/units.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { WEEKDAYS_PER_YEAR } from "../../rates/dates/year-lengths.ts";
import { rounded } from "../finding.ts";
import { recalibrate } from "../market/calibration.ts";
import { describeMove } from "../market/describe.ts";
import { type Move, observationsPerYear } from "../market/moves.ts";
import { defineRule } from "../rule.ts";

const DEFAULT_PER_YEAR = 3;
/** Three a year would be every fourth observation of a monthly curve. */
const DEFAULT_LARGEST_SHARE = 1 / 25;
const DEFAULT_MINIMUM_MOVE: BasisPoints = 4;
/** On daily government curves, about this share of moves pass this multiple, and the tail falls off by this power. */
const TAIL = { share: 3 / WEEKDAYS_PER_YEAR, multiple: 2.75, power: 5 };
const CALIBRATION_STEP = 0.01;
const CRITICAL_OVER_THRESHOLD = 1.5;
const MOST_RECORDS = 40;

export interface ShockMemory {
  readonly calibration: number;
  readonly first: IsoDate;
  /** The moves that no later one has matched, oldest and so largest first. */
  readonly records: readonly { readonly date: IsoDate; readonly size: BasisPoints }[];
}

function alertsPerYear(move: Move, asked: number | undefined): number {
  const observations = observationsPerYear(move);
  const wanted = asked ?? Math.min(DEFAULT_PER_YEAR, DEFAULT_LARGEST_SHARE * observations);
  return Math.min(wanted, observations / 2);
}

/** Solves share × (threshold / multiple)^-power = perYear / observations. */
function startingThreshold(move: Move, perYear: number): number {
  return TAIL.multiple * ((TAIL.share * observationsPerYear(move)) / perYear) ** (1 / TAIL.power);
}

/** An event: the day's move is many times what the volatility up to the day before led one to expect. */
export const shock = defineRule({
  settings: z
    .strictObject({
      perYear: z.number().min(0.1).max(100).describe("Alerts a year, in the long run. Default: 3 for a daily curve."),
      threshold: z.number().min(1).describe("A fixed multiple of the expected move, in place of perYear."),
      minimumMove: z.number().min(0).describe("A smaller move is of no interest, in bp. Default: 4."),
    })
    .partial(),

  onDay({ date, move }, past: { memory: ShockMemory | null | undefined }, settings) {
    if (!move) return { memory: past.memory ?? null };
    const { calibration, first, records } = past.memory ?? { calibration: 1, first: move.since, records: [] };
    const perYear = alertsPerYear(move, settings.perYear);
    const threshold = settings.threshold ?? calibration * startingThreshold(move, perYear);
    const multiple = move.size / move.expected;
    const fired = multiple > threshold && move.size >= (settings.minimumMove ?? DEFAULT_MINIMUM_MOVE);

    const larger = records.filter(({ size }) => size > move.size);
    const memory = {
      first,
      records: [...larger, { date, size: move.size }].slice(0, MOST_RECORDS),
      calibration: settings.threshold
        ? calibration
        : recalibrate(calibration, { fired, perYear, years: move.years, step: CALIBRATION_STEP }),
    };
    if (!fired) return { memory };

    const { text, details } = describeMove(move);
    const size = `The move of ${move.size.toFixed(0)} bp is ${multiple.toFixed(1)} times what was expected`;
    const since = larger.at(-1)?.date ?? `judging began on ${first}`;
    return {
      memory,
      raise: {
        date,
        subject: "",
        lasting: false,
        severity: multiple > CRITICAL_OVER_THRESHOLD * threshold ? "critical" : "warning",
        text: `${text} ${size}, and the largest since ${since}.`,
        details: { ...details, value: rounded(multiple), limit: rounded(threshold) },
      },
    };
  },
});
