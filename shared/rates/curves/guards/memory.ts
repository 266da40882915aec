// What the guards keep from earlier days. It is plain JSON, and its size depends on the tenors, never on history.
import type { IsoDate } from "../../dates/dates.ts";
import type { Percent, Years } from "../units.ts";

export interface TenorPast {
  readonly tenor: Years;
  /** The last accepted rate, moved along with its neighbours on the days since. */
  readonly rate: Percent;
  /** The usual size of this tenor's move less its neighbours' move, over one weekday. */
  readonly noise: Percent;
  /** Days in a row without an accepted quote. */
  readonly missed: number;
}

/** Days in a row that were held back for being off by a power of ten. */
export interface HeldRun {
  readonly power: number;
  readonly days: number;
  /** After this many held days, the new level is believed. Null: never, until a day is released. */
  readonly patience: number | null;
}

export interface GuardMemory {
  /** The last accepted day, and how many there have been. */
  readonly date: IsoDate;
  readonly days: number;
  readonly tenors: readonly TenorPast[];
  /** What `tenors` was before a released day, since the market may carry on from either. */
  readonly beforeRelease?: readonly TenorPast[];
  /** The days that have been held back since `date`. */
  readonly run?: HeldRun;
}
