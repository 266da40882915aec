// Random changes to a table of dated rows, made both in a store and in a map that says what the store must then hold.
import { randomLcg } from "d3-random";
import { expect } from "vitest";
import type { KeyRange, Store, Write } from "../../shared/pipeline/ports/ports.ts";
import { addDays } from "../../shared/rates/dates/dates.ts";

/** The keys of the first and the last surround those of the others, and the last has no date. */
const SERIES = ["", "a/", "b/", "z"];

export class MirroredTable {
  readonly scope: string;
  readonly #table: string;
  readonly #random: () => number;
  readonly #rows = new Map<string, string>();
  #days = 0;

  constructor(scope: string, table: string, seed: number) {
    this.scope = scope;
    this.#table = table;
    this.#random = randomLcg(seed);
  }

  /** Mostly one new day, and sometimes many, or changes anywhere in the past. */
  async change(store: Store) {
    const kind = this.#below(10);
    const writes: Write[] = [];
    if (kind < 8) {
      const end = this.#days + (kind === 0 ? this.#below(200) : 1);
      for (; this.#days < end; this.#days++) {
        for (const series of SERIES.slice(0, 3)) writes.push(this.#put(this.#key(series, this.#days)));
      }
    } else {
      for (let left = this.#below(8); left >= 0; left--) {
        const key = this.#anyKey();
        writes.push(this.#below(2) ? this.#put(key) : { table: this.#table, key, value: null });
      }
    }
    await this.#commit(store, writes);
  }

  clear(store: Store) {
    const removals = [...this.#rows.keys()].map((key) => ({ table: this.#table, key, value: null }));
    return this.#commit(store, removals);
  }

  async check(store: Store, { whole = false } = {}) {
    const maybe = <Value>(value: Value) => (this.#below(4) ? value : undefined);
    const ranges: KeyRange[] = [false, true].map((reverse) => {
      const [from, to] = [this.#anyKey(), this.#anyKey()].sort();
      return { from: maybe(from), to: maybe(to), limit: this.#below(this.#below(2) ? 4 : 300), reverse };
    });
    for (const range of whole ? [{}] : ranges) {
      const rows = await store.range(this.scope, this.#table, range);
      expect(
        rows.map(({ key, value }) => key + value),
        JSON.stringify(range),
      ).toEqual(this.#range(range));
    }
    const keys = [this.#anyKey(), this.#anyKey(), this.#key("a/", this.#days - 1)];
    expect(await store.get(this.scope, this.#table, keys)).toEqual(keys.map((key) => this.#rows.get(key)));
    if (whole) expect(await store.count(this.scope, this.#table)).toBe(this.#rows.size);
  }

  #range({ from = "", to = "~", limit, reverse }: KeyRange) {
    const keys = [...this.#rows.keys()].filter((key) => key >= from && key <= to).sort();
    if (reverse) keys.reverse();
    return keys.slice(0, limit).map((key) => key + this.#rows.get(key));
  }

  async #commit(store: Store, writes: Write[]) {
    const { token } = await store.head(this.scope, "w");
    expect(await store.commit({ scope: this.scope, writer: "w", token, value: "0", writes, outbox: [] })).toBeTruthy();
    for (const { key, value } of writes) {
      if (value === null) this.#rows.delete(key);
      else this.#rows.set(key, value);
    }
  }

  #put = (key: string): Write => ({ table: this.#table, key, value: JSON.stringify({ rate: this.#random() }) });
  #below = (bound: number) => Math.floor(bound * this.#random());
  #key = (series: string, day: number) => series + (series === "z" ? day : addDays("2000-01-01", day));

  /** Half are near the newest day, and some fall between two days. */
  #anyKey() {
    const day = this.#below(2) ? this.#below(this.#days) : this.#days - this.#below(10);
    return this.#key(SERIES[this.#below(SERIES.length)], day) + (this.#below(4) ? "" : "/x");
  }
}
