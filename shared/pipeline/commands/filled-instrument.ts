// Which of a list's instruments a broker's row means, and whether its figures make sense for that one.

import { meansInstrument } from "../../loaders/books/broker-names.ts";
import type { GivenFill } from "../../loaders/books/fills.ts";
import { canonicalInstrument } from "../../loaders/books/instrument-names.ts";
import type { HedgeMessage } from "../../messages/hedge-messages.ts";
import { daysBetween, type IsoDate } from "../../rates/dates/dates.ts";
import { InputError } from "../../util/errors.ts";
import { wholeAmount } from "../../util/format.ts";
import { suggestion } from "../../util/suggest.ts";

interface Filled {
  readonly instrument: string;
  readonly kind?: "bond" | "swap" | "future" | undefined;
  /** The face of one contract. */
  readonly lot: number | null;
  /** At the list's close. Only a dated instrument has one that a fill can be set against. */
  readonly price?: number | undefined;
  readonly isDated: boolean;
  /** The face that the list trades. */
  readonly listed?: number | undefined;
}

const MOST_NAMED = 20;
/** As a multiple of the book. */
const LARGEST_FILL = 5;
/** No market moves further between a list and its fills: in points of a rate, and as a share of a price. */
const FURTHEST = { rate: 1.5, price: 0.2 };

export function tradesOn({ trades }: HedgeMessage, written: string): HedgeMessage["trades"] {
  return trades.filter(
    ({ instrument, terms }) => meansInstrument(written, instrument) || meansInstrument(written, terms?.group),
  );
}

export function filledInstrument(hedge: HedgeMessage, fill: GivenFill): Filled {
  const { positions, trades, tradable = [] } = hedge;
  const sign = Math.sign(fill.face || fill.quantity || fill.amount || 0);
  const onList = tradesOn(hedge, fill.instrument);
  const sameWay = onList.filter(({ face }) => Math.sign(face) === sign);
  const candidates = sameWay.length > 0 ? sameWay : onList;
  if (candidates.length > 1 && sign !== 0) {
    const names = candidates.map(({ instrument }) => `"${instrument}"`).join(" and ");
    throw new InputError(`${placeOf(fill)}the list of ${hedge.date} has both ${names}. Name the one that was traded.`);
  }

  const row = candidates[0] ?? positions.find(({ instrument }) => meansInstrument(fill.instrument, instrument));
  const offer = tradable.find(({ instrument, group }) =>
    [instrument, group].some((name) => meansInstrument(fill.instrument, name)),
  );
  if (row) {
    const kind = "kind" in row ? row.kind : offer?.kind;
    const price = "price" in row ? row.price : offer?.price;
    const lot = row.lots ? row.face / row.lots : (offer?.lot ?? null);
    return {
      instrument: row.instrument,
      kind,
      lot,
      price: row.terms?.isStandIn ? undefined : row.terms && price,
      isDated: row.terms !== undefined,
      listed: candidates[0]?.face,
    };
  }
  if (offer) return { ...offer, isDated: offer.price !== undefined || offer.group.startsWith("future:") };

  const known = [
    ...new Set([...tradable.map(({ group }) => group), ...[...positions, ...trades].map((one) => one.instrument)]),
  ];
  const listed = known.slice(0, MOST_NAMED).join(", ") + (known.length > MOST_NAMED ? " and more" : "");
  const name = canonicalInstrument(fill.instrument);
  throw new InputError(
    `${placeOf(fill)}"${name}" is none of the book's instruments: ${listed}.${suggestion(name, known)}`,
  );
}

const placeOf = ({ place }: GivenFill): string => (place ? `${place}: ` : "");

function readable(figure: number, what: string, fill: GivenFill): number {
  if (!Number.isNaN(figure)) return figure;
  throw new InputError(`${placeOf(fill)}a ${what} in this file cannot be read. Write each like 250000, or 52.50.`);
}

/** A future's quantity is its contracts, and any other's is its face. */
export function faceFilled({ instrument, kind, lot, isDated }: Filled, fill: GivenFill): number {
  const { quantity } = fill;
  const face = fill.face ?? (isDated ? undefined : fill.amount);
  const isContract = kind === "future" || /^DI1/.test(instrument);
  if (face !== undefined && !(isContract && isDated && quantity !== undefined))
    return readable(face, "face or amount", fill);
  const count = readable(quantity ?? Number.NaN, "quantity", fill);
  if (!isContract) return count;
  if (lot === null) throw new InputError(`${placeOf(fill)}the size of ${instrument} is not known. Give its face.`);
  return count * lot;
}

/** The first release read no fees, so a file for its instruments is not refused for one. */
export function checkedFee({ isDated }: Filled, fill: GivenFill): number | undefined {
  const { fee } = fill;
  if (fee === undefined || (Number.isNaN(fee) && !isDated)) return undefined;
  return readable(fee, "commission", fill);
}

/** Of a fill that is sent with the date of its list. */
export function checkDate({ isDated }: Filled, fill: GivenFill, list: IsoDate, mostDays: number): void {
  if (!isDated || !fill.date || (fill.date >= list && daysBetween(list, fill.date) <= mostDays)) return;
  throw new InputError(
    `${placeOf(fill)}a trade of ${fill.date} cannot carry out the list of ${list}. Correct a date, or leave out the list's.`,
  );
}

/** A future's face that is given as its quantity would be 100,000 times too much. */
export function checkSize(
  { instrument, kind, lot, isDated, listed = 0 }: Filled,
  fill: GivenFill,
  face: number,
  bookSize: number,
): void {
  if (!isDated) return;
  const amount = Math.abs(face).toLocaleString("en-US");
  const contracts = kind === "future" && lot ? face / lot : 0;
  if (Math.abs(contracts - Math.round(contracts)) > 1e-6) {
    throw new InputError(
      `${placeOf(fill)}a face of ${amount} of ${instrument} is no whole number of contracts. One has a face of ${wholeAmount(lot ?? 0)}.`,
    );
  }
  // After the last payment the book has no size, and its positions are closed.
  if (bookSize === 0 || Math.abs(face) <= Math.max(LARGEST_FILL * bookSize, 2 * Math.abs(listed))) return;
  throw new InputError(
    `${placeOf(fill)}that is a face of ${amount} of ${instrument}, over ${LARGEST_FILL} times the book. A future's quantity is its contracts.`,
  );
}

export function checkedPrice(
  { instrument, kind, isDated, price: expected }: Filled,
  fill: GivenFill,
): number | undefined {
  const { price } = fill;
  if (price === undefined || !isDated) return undefined;
  if (Number.isNaN(price)) {
    throw new InputError(`${placeOf(fill)}the price cannot be read. Write it like 98.515625, 98-16+ or 4.125.`);
  }
  const isRate = kind === "swap";
  if (!isRate && price <= 0)
    throw new InputError(`${placeOf(fill)}${instrument} cannot cost ${price}. Give its price per 100.`);
  if (expected === undefined) return price;
  const isFar = isRate ? Math.abs(price - expected) > FURTHEST.rate : Math.abs(price / expected - 1) > FURTHEST.price;
  if (!isFar) return price;
  const form = isRate ? "its fixed rate in percent" : "its clean price per 100";
  throw new InputError(
    `${placeOf(fill)}${instrument} stood at ${expected.toFixed(3)}, and the fill says ${price}. Give ${form}.`,
  );
}
