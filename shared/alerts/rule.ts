// What a rule can listen to. A rule is pure: it finds, and the alerter stores and delivers.
import type { z } from "zod";
import type { HedgeMessage } from "../messages/hedge-messages.ts";
import type { ParameterVersion } from "../messages/messages.ts";
import type { Day } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { AcceptedCurve } from "../rates/reading/accepted-curve.ts";
import type { Finding } from "./finding.ts";
import type { Move } from "./market/moves.ts";

export interface MeasuredDay extends Omit<Day, "zero"> {
  /** The day before it, skipped or not. */
  readonly previous: IsoDate | null;
  /** Whether its alerts notify. */
  readonly isLive: boolean;
  /** Null on a day that was skipped. */
  readonly accepted: AcceptedCurve | null;
  /** Null on a day that was skipped, and until the volatility filter has warmed up. */
  readonly move: Move | null;
}

export interface DayOutcome<Memory> {
  /** Plain JSON, handed back on the next day. */
  readonly memory: Memory;
  readonly raise?: Finding | undefined;
  /** For a rule that may find several things on one day, each with its own subject. None of them lasts. */
  readonly events?: readonly Finding[];
  /** Why the rule's open condition has ended. */
  readonly end?: string | undefined;
}

export type RefitVerdict = Pick<ParameterVersion, "id" | "model" | "asOf" | "reason" | "curveShift">;

/** What keeps a model from going on, if anything does. */
export interface ModelActivity {
  /** The refit that it waits for, and since when, in milliseconds since 1970. */
  readonly waiting: { readonly asOf: IsoDate; readonly since: number } | null;
  readonly fault: string | null;
}

/** How a curve has been kept up, at the time `now`. */
export interface CurveActivity {
  readonly simulated: boolean;
  readonly feed: { readonly source: string } | undefined;
  readonly goLive: IsoDate | null;
  /** The latest day that has arrived, and the last day of a load that is still arriving. */
  readonly newest: IsoDate | null;
  readonly loadEnd: IsoDate | null;
  /** The first and the last day that passed screening, and how many did. */
  readonly usableDays: { readonly first: IsoDate | null; readonly last: IsoDate | null; readonly count: number } | null;
  readonly models: Readonly<Record<string, ModelActivity>>;
  /** When its input last changed. */
  readonly updatedAt: Date;
  readonly now: Date;
}

/** The conditions that hold on a date. The rule's other open conditions that it `covers` have ended. */
export interface Conditions {
  readonly date: IsoDate;
  readonly holding: readonly Finding[];
  readonly endReason: string;
  /** Whether these conditions are too old to notify. */
  readonly isHistory?: boolean;
  /** Of `onClock`: after this time, in milliseconds since 1970, the answer may differ though the curve is the same. */
  readonly changesAt?: number | undefined;
  covers?(subject: string): boolean;
}

/** For a rule whose settings say what it remembers, so that a new setting works from its first day. */
interface LookBack<Settings, Memory> {
  /** Whether the memory lacks something that the settings need of the days up to `date`. */
  isNeeded(memory: Memory | undefined, date: IsoDate, settings: Settings): boolean;
  /** Fills in what is lacking from the latest of those days. */
  complete(memory: Memory | undefined, days: readonly MeasuredDay[], settings: Settings): Memory;
}

export interface Rule<Shape extends z.ZodRawShape = z.ZodRawShape, Memory = unknown> {
  /** The rule's keys under `alerts:` in the configuration, all optional. */
  readonly settings: z.ZodObject<Shape>;
  /**
   * Each day in date order, and again after a correction. `isOpen`: its last lasting finding has not ended.
   * `raisedBy`: the rules before it in the registry that have raised an alert on this day.
   */
  onDay?(
    day: MeasuredDay & { readonly raisedBy: readonly string[] },
    past: { readonly memory: Memory | undefined; readonly isOpen: boolean },
    settings: z.infer<z.ZodObject<Shape>>,
  ): DayOutcome<Memory>;
  readonly lookBack?: LookBack<z.infer<z.ZodObject<Shape>>, NoInfer<Memory>>;
  /** Events, dated as the refit and with its model in their details. */
  onRefit?(verdict: RefitVerdict, settings: z.infer<z.ZodObject<Shape>>): Finding[];
  onHedge?(message: HedgeMessage, settings: z.infer<z.ZodObject<Shape>>): Conditions | undefined;
  onClock?(activity: CurveActivity, settings: z.infer<z.ZodObject<Shape>>): Conditions;
}

export const defineRule = <Shape extends z.ZodRawShape, Memory>(rule: Rule<Shape, Memory>) => rule;
