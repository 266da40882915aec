import { expect, test } from "vitest";
import {
  effectOnBooks,
  openTrades,
  tradeSentence,
  withLateFills,
} from "../../../../../../services/api/dashboard/words/book.ts";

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

test("what is left of a list is said as a dealer would say it", () => {
  const trades: any[] = [
    { instrument: "swap:30Y 2054-07-02 4.49438%", kind: "swap", face: -5e6, lots: null, filled: -2e6 },
    { instrument: "swap:10Y 2035-01-03 4.56630%", kind: "swap", price: 4.566301, face: 2e6, lots: null, filled: 0 },
    { instrument: "ZNH25", kind: "future", face: 3e6, lots: 30, filled: 1e6 },
    { instrument: "T 3 2049", kind: "bond", face: -1e6, lots: null, filled: 0 },
    { instrument: "done", kind: "bond", face: 1e6, lots: null, filled: 1e6 },
    { instrument: "overdone", kind: "bond", face: 1e6, lots: null, filled: 2e6 },
  ];
  expect(openTrades(trades).map(tradeSentence)).toEqual([
    "Pay fixed on 3,000,000 of 30Y swap to 2054-07-02 at 4.49438%",
    "Receive fixed on 2,000,000 of a new 10Y swap",
    "Buy 20 ZNH25 futures",
    "Sell 1,000,000 of T 3 2049",
  ]);
});

test("a book that has not started is hypothetical, and is not added to one that has", () => {
  const started = bookWith("a", 4000);
  const fresh = bookWith("new", 8000);
  fresh.hedge.goLive = DATE;
  expect(textOf([fresh])[1]).toBe("new would have gained 9,000");
  const [, headline, , caveat] = textOf([started, fresh]);
  expect([headline, caveat]).toEqual([
    "a gained 5,000",
    "Up to its first close, the profit of new is hypothetical, and is not counted here.",
  ]);
});

test("an earlier list's late fills are taken off the trades that ask for them again", () => {
  const trades: any[] = [
    { instrument: "swap:30Y 2055-09-26 4.76%", face: 10e6, filled: 0 },
    { instrument: "swap:10Y 2035-09-26 4.1%", face: 5e6, filled: 1e6 },
    { instrument: "T 2035", face: -14e6, filled: 0 },
  ];
  const late = [
    { instrument: "swap:30Y 2055-09-25 4.73%", face: 9e6 },
    { instrument: "swap:10Y 2035-09-25 4.1%", face: -2e6 },
    { instrument: "T 2035", face: -14.2e6 },
  ];
  expect(openTrades(withLateFills(trades, late)).map(({ face }) => face)).toEqual([1e6, 4e6]);
});
