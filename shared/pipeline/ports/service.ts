import type { Freshness } from "../../alerts/freshness.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import type { Config } from "../config/config.ts";
import type { Ports } from "./ports.ts";
import type { Problem } from "./problem.ts";

type LogLine = (fields: object, message: string) => void;
export interface Log {
  readonly debug: LogLine;
  readonly info: LogLine;
  readonly warn: LogLine;
  readonly error: LogLine;
}

export interface Timer {
  /** Waits for a run that is under way. */
  stop(): Promise<void>;
}

/** Runs of one timer never overlap. A run that throws is logged, and the next one happens as planned. */
export interface Clock {
  now(): Date;
  /** Seconds since some start, for timing. */
  elapsed(): number;
  /** Resolves once the input and output that are ready have been served. */
  nextTurn(): Promise<void>;
  /** The first run starts at once. */
  every(milliseconds: number, run: () => Promise<void>): Timer;
  cron(expression: string, timezone: string, run: () => Promise<void>): Timer;
}

type Labels = Readonly<Record<string, string>>;
export interface Metrics {
  count(name: "dead_letters" | "refits" | "steps", labels: Labels, amount?: number): void;
  time(name: "step" | "refit", labels: Labels, seconds: number): void;
}

export interface OtherHedger {
  /** It started before this one. */
  readonly isEarlier: boolean;
  /** It has sent a heartbeat since this one first saw it. */
  readonly isSeenAlive: boolean;
  /** By book: a digest of its settings. */
  readonly books: ReadonlyMap<string, string>;
}

/** The deployment's running instances, as of a moment ago. */
export interface Peers {
  isRunning(service: string): boolean;
  /** How many instances of these services it has seen come or go. */
  turnover(services: readonly string[]): number;
  hedgersWithOtherBooks(): Promise<readonly OtherHedger[]>;
}

/** What every service is handed. */
export interface ServiceContext extends Ports {
  readonly config: Config;
  readonly log: Log;
  readonly clock: Clock;
  readonly metrics: Metrics;
  /** Tenorline's version, stamped on every result. */
  readonly program: string;
  /** Ends the process: for faults that no retry can cure. */
  readonly fail: (error: Error) => void;
  /** Without it, a service takes itself for the only one of its kind, and the others for running. */
  readonly peers?: Peers;
}

export interface CurveAges {
  readonly counts: Readonly<Record<Freshness["status"], number>>;
  /** A bounded number: the stale ones, then the fresh, then the unwatched, each oldest first. */
  readonly named: readonly { readonly curve: string; readonly newest: IsoDate }[];
}

/** What a process can tell of itself and of the deployment. All answer even when a server is down. */
export interface Health {
  /** Nothing if this process is able to make progress. */
  whyNotReady(): string | undefined;
  problems(): Promise<Problem[]>;
  /** By service: the messages that it has yet to finish. Null where that cannot be told. */
  backlogs(): Promise<Record<string, number | null>>;
  /** Nothing where that cannot be told now. */
  curveAges(): Promise<CurveAges | undefined>;
}

export interface ConsumerActivity {
  /** Whether it has spent most of its time getting through messages, since this was last asked. */
  hasBeenBusy(): boolean;
  /** Why its latest batch is being tried again, if it is. */
  readonly outage: string | undefined;
}

export interface Service {
  /** Where it listens, if it does. */
  readonly address?: string;
  /** True while work is in hand that neither consumer lag nor the store would show. `--once` waits for it. */
  busy?(): boolean;
  /** What went wrong under `--once` and will not be tried again. The command fails with it when the rest is done. */
  failure?(): Error | undefined;
  /** What only this process knows to be wrong. */
  problems?(): Problem[];
  /** Of a service that consumes. */
  readonly activity?: ConsumerActivity;
  /** Finishes the step in hand. */
  stop(): Promise<void>;
}
