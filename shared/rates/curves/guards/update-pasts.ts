// What the guards learn from a day that they let through.

import type { Percent } from "../units.ts";
import type { TenorPast } from "./memory.ts";
import {
  interpolateAmong,
  interpolateBetween,
  isKnown,
  type KnownQuote,
  moveOf,
  type Quote,
  rateOf,
} from "./quotes.ts";

const FIRST_NOISE: Percent = 0.02;
/** The weight of a new day in `noise`: a half-life of about two weeks of daily quotes. */
const NOISE_WEIGHT = 0.07;
/** A move counts as no more than this, so that one wild day does not blind the guards for months. */
const LARGEST_COUNTED_MOVE: Percent = 1;
const FORGET_AFTER_DAYS = 30;

/** `sharedMove` is the part of the quote's move that its neighbours made too. */
function afterAcceptance(quote: KnownQuote, sharedMove: Percent, weekdays: number): TenorPast {
  const { tenor, rate, past } = quote;
  const ownMove = Math.abs(moveOf(quote) - sharedMove) / Math.sqrt(weekdays * (1 + past.missed));
  const noise = past.noise + NOISE_WEIGHT * (Math.min(ownMove, LARGEST_COUNTED_MOVE) - past.noise);
  return { tenor, rate, noise, missed: 0 };
}

/** Tenors without an accepted quote move along with those that have one, until they are forgotten. */
function carriedForward(pasts: readonly TenorPast[], accepted: readonly KnownQuote[]): TenorPast[] {
  if (accepted.length === 0) return [];
  const acceptedTenors = new Set(accepted.map(({ tenor }) => tenor));
  const absent = pasts.filter(({ tenor, missed }) => !acceptedTenors.has(tenor) && missed < FORGET_AFTER_DAYS);
  return absent.map((past) => {
    const rate = past.rate + interpolateAmong(accepted, past.tenor, moveOf);
    return { ...past, rate, missed: past.missed + 1 };
  });
}

/** A new tenor starts at its quote or, if that was refused, at the rate that its neighbours suggest. */
function firstPasts(accepted: readonly Quote[], refused: readonly Quote[]): TenorPast[] {
  const pasts: TenorPast[] = [];
  for (const { tenor, rate, past } of accepted) {
    if (!past) pasts.push({ tenor, rate, noise: FIRST_NOISE, missed: 0 });
  }
  for (const { tenor, past } of refused) {
    if (!past) pasts.push({ tenor, rate: interpolateAmong(accepted, tenor, rateOf), noise: FIRST_NOISE, missed: 1 });
  }
  return pasts;
}

/** Each tenor's past after a day on which `accepted` (one or more) passed and `refused` did not. */
export function updatePasts(
  pasts: readonly TenorPast[],
  accepted: readonly Quote[],
  refused: readonly Quote[],
  weekdays: number,
): TenorPast[] {
  const known = accepted.filter(isKnown);
  const updated = known.map((quote, i) => {
    const sharedMove = known.length > 1 ? interpolateBetween(quote.tenor, known[i - 1], known[i + 1], moveOf) : 0;
    return afterAcceptance(quote, sharedMove, weekdays);
  });
  // On most days the same tenors are quoted as before, and all of them pass.
  if (known.length === pasts.length && known.length === accepted.length + refused.length) return updated;

  const all = [...updated, ...carriedForward(pasts, known), ...firstPasts(accepted, refused)];
  return all.sort((a, b) => a.tenor - b.tenor);
}
