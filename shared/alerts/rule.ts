// What a rule can listen to. A rule is pure: it finds, and the alerter stores and delivers.
import type { z } from "zod";
import type { HedgeMessage } from "../messages/hedge-messages.ts";
import type { ParameterVersion } from "../messages/messages.ts";
import type { CurveHead } from "../pipeline/store/curve-head.ts";
import type { Day } from "../rates/curves/prepare.ts";
import type { IsoDate } from "../rates/dates/dates.ts";
import type { Finding } from "./finding.ts";
import type { Move } from "./market/moves.ts";

export interface WatchedDay extends Omit<Day, "zero"> {
  /** Null on a day that was skipped, and until the volatility filter has warmed up. */
  readonly move: Move | null;
}

export interface DayOutcome<Memory> {
  /** Plain JSON, handed back on the next day. */
  readonly memory: Memory;
  readonly raise?: Finding | undefined;
  /** Why the rule's open condition has ended. */
  readonly end?: string | undefined;
}

export type RefitVerdict = Pick<ParameterVersion, "id" | "model" | "asOf" | "reason" | "curveShift">;

export interface CurveNow {
  readonly head: CurveHead;
  readonly feed: { readonly source: string } | undefined;
  readonly now: Date;
}

/** The conditions that hold on a date. The rule's other open conditions that it `covers` have ended. */
export interface Conditions {
  readonly date: IsoDate;
  readonly holding: readonly Finding[];
  readonly endReason: string;
  /** Whether these conditions are too old to notify. */
  readonly isHistory?: boolean;
  covers?(subject: string): boolean;
}

export interface Rule<Shape extends z.ZodRawShape = z.ZodRawShape, Memory = unknown> {
  /** The rule's keys under `alerts:` in the configuration, all optional. */
  readonly settings: z.ZodObject<Shape>;
  /** Each day in date order, and again after a correction. `isOpen`: its last lasting finding has not ended. */
  onDay?(
    day: WatchedDay,
    past: { readonly memory: Memory | undefined; readonly isOpen: boolean },
    settings: z.infer<z.ZodObject<Shape>>,
  ): DayOutcome<Memory>;
  /** Events, dated as the refit and with its model in their details. */
  onRefit?(verdict: RefitVerdict, settings: z.infer<z.ZodObject<Shape>>): Finding[];
  onHedge?(message: HedgeMessage, settings: z.infer<z.ZodObject<Shape>>): Conditions | undefined;
  onClock?(curve: CurveNow, settings: z.infer<z.ZodObject<Shape>>): Conditions;
}

export const defineRule = <Shape extends z.ZodRawShape, Memory>(rule: Rule<Shape, Memory>) => rule;
