// A book's instruments at one close. A dated or retired one is valued when it is first asked for.
import type { ZeroCurve } from "../curves/curve.ts";
import { constantMaturityNamed } from "../instruments/instrument-spec.ts";
import type { Book } from "./book.ts";
import { hasEnded, markDated, type SpreadDay } from "./dated-marks.ts";
import { removedSpecsOf } from "./instrument-record.ts";
import type { MarkedInstrument } from "./marked-instrument.ts";
import { instrumentsOn, markConstantMaturity, type OpenContract } from "./tradable.ts";
import type { Universe } from "./universe.ts";

interface Quotes {
  readonly zero: ZeroCurve;
  readonly contracts: readonly OpenContract[];
}

type Ids = ReadonlySet<string> | ReadonlyMap<string, unknown>;

const NO_IDS: Ids = new Map();

export class InstrumentMarks {
  /** The book's constant maturities and DI1 contracts. */
  readonly undated: readonly MarkedInstrument[];
  readonly universe: Universe;
  readonly day: SpreadDay;
  readonly #book: Book;
  readonly #market: Quotes;
  readonly #marks: Map<string, MarkedInstrument>;
  readonly #distinctUndated: readonly MarkedInstrument[];
  #offered: readonly MarkedInstrument[] | undefined;
  #removed: readonly MarkedInstrument[] | undefined;

  constructor(book: Book, universe: Universe, market: Quotes, day: SpreadDay) {
    this.undated = instrumentsOn(book, market, day.curve);
    this.universe = universe;
    this.day = day;
    this.#book = book;
    this.#market = market;
    this.#marks = new Map(this.undated.map((instrument) => [instrument.id, instrument]));
    this.#distinctUndated = [...this.#marks.values()];
  }

  /** All that the book's `instruments` stand for today. */
  get offered(): readonly MarkedInstrument[] {
    if (this.#offered) return this.#offered;
    const open = this.universe.offersOn(this.day).filter(({ instrument }) => !hasEnded(instrument, this.day.today));
    const dated = open.map(({ instrument, isEligible }) => markDated(instrument, this.day, isEligible));
    for (const instrument of dated) this.#marks.set(instrument.id, instrument);
    this.#offered = [...this.undated, ...dated];
    return this.#offered;
  }

  /** Whether or not it is still offered. None for one that has ended, or was never known. */
  named(id: string): MarkedInstrument | undefined {
    const known = this.#marks.get(id);
    if (known) return known;
    const marked = this.#markHeld(id);
    if (marked) this.#marks.set(id, marked);
    return marked;
  }

  /** Those of either's ids that can be valued, with the undated ones first and in the book's order. */
  among(ids: Ids, moreIds: Ids = NO_IDS): MarkedInstrument[] {
    const undated: MarkedInstrument[] = [];
    let unmatched = ids.size + moreIds.size;
    for (const instrument of this.#distinctUndated) {
      const matches = Number(ids.has(instrument.id)) + Number(moreIds.has(instrument.id));
      if (matches > 0) undated.push(instrument);
      unmatched -= matches;
    }
    if (unmatched === 0) return undated;

    const others = new Set([...ids.keys(), ...moreIds.keys()]);
    for (const { id } of undated) others.delete(id);
    return [...undated, ...[...others].flatMap((id) => this.named(id) ?? [])];
  }

  /** Those that are offered, and then the others of these ids. */
  offeredAnd(ids: Ids): readonly MarkedInstrument[] {
    const { offered } = this;
    const named = this.among(ids);
    const areAllOffered = offered.length === this.undated.length && named.every((one) => offered.includes(one));
    return areAllOffered ? offered : [...new Set([...offered, ...named])];
  }

  #markHeld(id: string): MarkedInstrument | undefined {
    const dated = this.universe.named(id);
    if (dated) return hasEnded(dated, this.day.today) ? undefined : markDated(dated, this.day, false);

    const { curve } = this.day;
    this.#removed ??= instrumentsOn({ ...this.#book, instruments: removedSpecsOf(this.#book) }, this.#market, curve);
    const removed = this.#removed.find((instrument) => instrument.id === id);
    if (removed) return { ...removed, isEligible: false };
    const usual = constantMaturityNamed(id);
    return usual && markConstantMaturity(usual, this.#market.zero, curve, false);
  }
}
