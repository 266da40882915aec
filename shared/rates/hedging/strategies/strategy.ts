// A strategy states a quadratic programme in aᵢ = wᵢ·τᵢ: instrument i's weight times its duration.
import { InputError } from "../../../util/errors.ts";
import type { Years } from "../../curves/units.ts";
import type { MarkedInstrument } from "../../portfolio/marked-instrument.ts";
import { factorDurations } from "../../risk/factor-durations.ts";
import type { RiskDay } from "../../risk/return-history.ts";
import type { QuadraticProgramme } from "../quadratic-programme.ts";

export interface EstimationInputs {
  readonly day: RiskDay;
  /** A factor regression leaves out longer tenors. */
  readonly longestTenor: Years;
  /** How many days a rolling estimate keeps. */
  readonly window: number;
  readonly errorHorizon?: "day" | "month" | undefined;
}

export interface HedgeInputs extends EstimationInputs {
  /** The programme has one unknown for each. */
  readonly instruments: readonly MarkedInstrument[];
}

/** `Estimate` is what it keeps from day to day. The hedger stores it, so it is plain JSON and its shape must stay. */
export interface Strategy<Estimate = unknown> {
  /** Whether it reads the day's decay, which a model must then supply. */
  readonly needsDecay?: boolean;
  /** Whether it also reads that model's factors and noise. */
  readonly needsFactors?: boolean;
  readonly leastInstruments: number;
  /** Whether it trades once a month where the book says daily. */
  readonly isMonthly?: boolean;
  /** Takes in a day's returns. It may change the estimate in place. */
  update?(estimate: Estimate | undefined, inputs: EstimationInputs): Estimate;
  /** efficient has none, since its choice rests on what is held. */
  programme?(inputs: HedgeInputs, estimate: Estimate | undefined): QuadraticProgramme;
}

/** Before this many days of returns, the strategies that estimate from them hold the longest instrument. */
export const LEAST_RETURN_DAYS = 60;

/** B, with a row b(τᵢ) for each instrument, and the book's τ₀·b(τ₀). Coupons count by their share of the duration. */
export function factorLoadings({ day, instruments }: HedgeInputs): { rows: number[][]; target: number[] } {
  return {
    rows: instruments.map(({ perUnit }) => factorDurations(perUnit.flows, day.decay, perUnit.moneyDuration)),
    target: factorDurations(day.target.flows, day.decay, day.size),
  };
}

export function checkEnough(quoted: readonly MarkedInstrument[], leastInstruments: number): void {
  if (quoted.length >= leastInstruments) return;
  throw new InputError(`it needs ${leastInstruments} quoted instruments, and there are ${quoted.length}`);
}
