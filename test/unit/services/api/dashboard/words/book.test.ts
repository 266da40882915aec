import { expect, test } from "vitest";
import { effectOnBooks } from "../../../../../../services/api/dashboard/words/book.ts";

const DATE = "2024-12-31";

function bookWith(book: string, fromRates: number, report: object = {}): any {
  const explained = { total: fromRates + 1000, level: fromRates, slope: 0, curvature: 0, rest: 0 };
  const usual = {
    statedValueAtRisk: 300_000,
    breached: false,
    unvalued: { count: 0 },
  };
  return { book, hedge: { date: DATE, goLive: "2024-01-02", report: { explained, ...usual, ...report } } };
}

function textOf(books: any[]) {
  const { headline, details, verdict } = effectOnBooks(books, DATE);
  return [verdict, headline, ...details.filter(Boolean)];
}

test("one book's loss is set against its value at risk", () => {
  expect(textOf([bookWith("pension", -1_251_000, { breached: true })])).toEqual([
    "bad",
    "pension lost 1.25 million",
    "The move in rates cost 1.25 million, beyond the value at risk of 300,000 going into the day. Carry and the rest made 1,000.",
  ]);
});

test("several books are summed, and what is in no sum is named", () => {
  const books = [bookWith("a", 4000), bookWith("b", -9000, { unvalued: { count: 2 } }), { book: "c", hedge: null }];
  expect(textOf(books)).toEqual([
    "plain",
    "2 books lost 3,000",
    "a gained 5,000.",
    "b lost 8,000.",
    "No profit is known for 31 Dec 2024 of: c.",
    "This leaves out 2 holdings that cannot be valued.",
  ]);
  expect(textOf([{ book: "c", hedge: null }])[1]).toBe("Not known for this day");
});

test("a book that has not started is hypothetical, and is not added to one that has", () => {
  const started = bookWith("a", 4000);
  const fresh = bookWith("new", 8000);
  fresh.hedge.goLive = DATE;
  expect(textOf([fresh])[1]).toBe("new would have gained 9,000");
  const [, headline, , caveat] = textOf([started, fresh]);
  expect([headline, caveat]).toEqual([
    "a gained 5,000",
    "new was only set up after this move, so it is not counted here.",
  ]);
});
