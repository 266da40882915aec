// What the filter remembers of a curve's loads, so that a person can release them or take them back.

import type { Quotes } from "../../messages/messages.ts";
import type { Convention } from "../../rates/curves/convention.ts";
import type { IsoDate } from "../../rates/dates/dates.ts";
import { sortableNumber, Table } from "./table.ts";

export interface DateSpan {
  readonly from: IsoDate;
  readonly to: IsoDate;
}

/** A load that changed the curve or was held. One that another has interrupted has several records with one id. */
export interface LoadRecord {
  readonly number: number;
  readonly id: string;
  /** Its sender gave it no id, so another load with the same first quotes has the same. */
  readonly isUnnamed?: true | undefined;
  readonly source: string;
  /** When it was sent, in milliseconds since 1970. */
  readonly at: number;
  /** The day that it says it starts on, if it says so. */
  readonly from?: IsoDate | undefined;
  /** The day that it says it ends on, and the day of its last message that had an effect. */
  readonly through: IsoDate;
  readonly reached: IsoDate;
  /** The curve's newest day when it came, and its count of retractions. */
  readonly newestBefore: IsoDate | null;
  readonly retractionsBefore?: number | undefined;
  /** What the curve had before this load withdrew the days that had decided it. */
  readonly reset?: { readonly convention: Convention | null; readonly goLive: IsoDate | null } | undefined;
  /** It withdrew held quotes. */
  readonly hasDiscarded?: true | undefined;
  /** The days that it added or changed, and how many quotes of theirs it replaced or withdrew. */
  readonly dates: DateSpan | null;
  readonly days: number;
  readonly changedQuotes: number;
  /** Why it looks like another market, if it does. The rest of it is then held too. */
  readonly otherMarket?: string | undefined;
  readonly undone?: true | undefined;
}

/** By `loadKey`. Only the latest `LOADS_KEPT` stay. */
export const loads = new Table<LoadRecord>("loads");
export const loadKey = sortableNumber;
export const LOADS_KEPT = 50;

/** Quotes that are not part of the curve until a person releases them. */
export interface HeldLoad {
  readonly id: string;
  readonly source: string;
  readonly reason: string;
  readonly dates: DateSpan;
  readonly days: number;
  /** In milliseconds since 1970. */
  readonly since: number;
}

/** By id. */
export const heldLoads = new Table<HeldLoad>("held-loads");

/** By `heldPrefix` of the load, then by date: the day's messages, in order. */
export const heldQuotes = new Table<readonly Quotes[]>("held-quotes");
export const heldPrefix = (load: string) => `${load}/`;

/** An undo or a withdrawal. The hedger reads it to learn which hedges are void. */
export interface Retraction {
  readonly number: number;
  readonly reason: string;
  /** When its message was put on Kafka, in milliseconds since 1970. */
  readonly sentAt?: number | undefined;
  /** The first day whose quotes it changed. */
  readonly from: IsoDate;
  /** Hedges of later days were issued after the mistake came. Null if all were. */
  readonly standsThrough: IsoDate | null;
}

/** By `retractionKey`. */
export const retractions = new Table<Retraction>("retractions");
export const retractionKey = sortableNumber;
