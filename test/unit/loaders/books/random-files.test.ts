import { describe, expect, test } from "vitest";
import { readCashFlows } from "../../../../shared/loaders/books/cash-flows.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { readHoldings } from "../../../../shared/loaders/books/holdings.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import {
  chance,
  randomCashFlows,
  randomFills,
  randomHoldings,
  type WrittenBook,
} from "../../../support/book-layouts.ts";
import { bytes } from "../../../support/curves.ts";
import { sourceOf } from "../../../support/loaders.ts";

const SEEDS = [...Array(200).keys()];

const KINDS = [
  {
    kind: "cash flows",
    write: randomCashFlows,
    read: async (content: Uint8Array, options = {}) => {
      const { flows, notes } = await readCashFlows(sourceOf(content), options);
      return { rows: flows, notes };
    },
  },
  {
    kind: "holdings",
    write: randomHoldings,
    read: async (content: Uint8Array, options = {}) => {
      const { positions, notes } = await readHoldings(sourceOf(content), options);
      return { rows: positions, notes };
    },
  },
  {
    kind: "fills",
    write: randomFills,
    read: async (content: Uint8Array, options = {}) => {
      const { fills, notes } = await readFills(sourceOf(content), options);
      return { rows: fills.map(({ place: _, ...fill }) => fill), notes };
    },
  },
];

function refusal(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

function rowsNamedIn(notes: readonly string[]): number[] {
  const ranges = notes.find((note) => note.startsWith("Rows left out"))?.matchAll(/(\d+)(?:-(\d+))?/g) ?? [];
  return [...ranges].flatMap(([, first, last = first]) =>
    Array.from({ length: +last - +first + 1 }, (_, i) => +first + i),
  );
}

function expectExact({ rows, notes }: { rows: readonly object[]; notes: readonly string[] }, book: WrittenBook): void {
  expect(rows, book.shown).toEqual(book.expected);
  for (const decoy of book.decoys) expect(notes.join(), book.shown).toContain(`"${decoy}"`);
  expect(rowsNamedIn(notes), book.shown).toEqual(book.decoyRows);
}

const DEBRIS = [
  '"',
  ",",
  ";",
  "\n",
  "\n\n",
  "#",
  "-",
  "%",
  "0",
  "1e999",
  "9".repeat(20),
  "Total",
  "0Y",
  "0000-00-00",
  "\0",
  "€",
];

function damaged({ content, shown }: WrittenBook, seed: number): Uint8Array {
  const { upTo, pick, maybe } = chance(seed);
  if (maybe(0.1)) return content.with(upTo(content.length), upTo(256));
  let text = shown;
  for (let edits = 1 + upTo(5); edits > 0; edits--) {
    const at = upTo(text.length);
    const moved = text.slice(upTo(text.length)).slice(0, upTo(60));
    text =
      text.slice(0, at) + pick([pick(DEBRIS), pick(DEBRIS), moved, ""]) + text.slice(at + pick([0, 1, 8, 40, 999]));
  }
  return bytes(text);
}

describe.each(KINDS)("random $kind", ({ write, read }) => {
  test("are read exactly, with every decoy named, or are refused", async () => {
    let refused = 0;
    for (const seed of SEEDS) {
      const book = write(seed);
      const result = await read(book.content).catch(refusal);
      if (result instanceof InputError) refused++;
      else expectExact(result, book);
    }
    // About half of the holdings and fills have a heading that is not known.
    expect(refused).toBeLessThan(0.6 * SEEDS.length);
  });

  test("are read once their columns and separator are named, unless an amount is ambiguous", async () => {
    for (const seed of SEEDS) {
      const book = write(seed);
      const result = await read(book.content, book.options).catch(refusal);
      if (!(result instanceof InputError)) expectExact(result, book);
      else if (result.message.includes("sep=")) {
        const [mark] = /[\t;|]/.exec(book.shown)!;
        const { rows } = await read(bytes(`sep=${mark}\n${book.shown}`), book.options);
        expect(rows, book.shown).toEqual(book.expected);
      } else expect(result.message, `${book.shown}\n${book.options.columns}`).toContain("or a thousands mark");
    }
  });

  test("that are damaged give an InputError, or figures that are numbers", async () => {
    for (const seed of SEEDS) {
      const book = write(seed);
      for (const options of [{}, book.options]) {
        const result = await read(damaged(book, seed), options).catch(refusal);
        if (result instanceof InputError) expect(result.message).not.toMatch(/undefined|NaN|\[object/);
        else
          for (const { amount, face } of result.rows as any[]) expect(Number.isFinite(face ?? amount ?? 0)).toBe(true);
      }
    }
  });
});
