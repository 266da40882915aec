import { dayOfMonth, type IsoDate, monthOf } from "../../rates/dates/dates.ts";
import type { MarketName } from "../../rates/dates/markets.ts";
import type { ReadOptions } from "../options.ts";
import type { Schedule } from "./schedule.ts";

/** The days that a poll asks for. `to` is today. */
export interface Span {
  readonly from: IsoDate;
  readonly to: IsoDate;
}

/** One file of a poll. */
export interface Download {
  /** What follows the base URL. */
  readonly path: string;
  /** A file that was begun anew a few days ago may have no curve yet. */
  readonly mayBeEmpty?: boolean;
  /** If the reply is a zip, which of its files to read. */
  readonly member?: (name: string) => boolean;
}

export interface Publisher {
  /** Scheme and host. */
  readonly baseUrl: string;
  /** There is no curve before this. */
  readonly firstDate: IsoDate;
  /** When to poll: a cron expression in the time zone of the calendar. */
  readonly poll: string;
  /** When a day's curve is late. */
  readonly schedule: Schedule & { readonly calendar: MarketName };
  /** Stated, so that nothing is guessed from a file of one or two days. */
  readonly read: ReadOptions;
  /** Oldest first. Where two files have a quote, the later one counts. */
  downloads(span: Span): Download[];
}

/** A month's file may still be empty. Eight days cover New Year or Golden Week, a weekend, and a day to publish. */
export const isEarlyInMonth = (date: IsoDate): boolean => dayOfMonth(date) <= 8;

export const startsBeforeThisMonth = ({ from, to }: Span): boolean => monthOf(from) < monthOf(to);
