import { expect, test } from "vitest";
import { tradeSentence, withLateFills } from "../../../../../../services/api/dashboard/words/trades.ts";
import { openTrades } from "../../../../../../shared/reports/open-trades.ts";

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
