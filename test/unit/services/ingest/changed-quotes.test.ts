import { expect, test } from "vitest";
import { changedQuotes } from "../../../../services/ingest/changed-quotes.ts";

const day = (rates: number[]): any => ({ date: "2024-03-15", tenors: [2, 10], rates });

test("only the quotes that differ are sent again", () => {
  const { sent } = changedQuotes(day([4.7, 4.3]), "a.csv");
  expect(changedQuotes(day([4.7, 4.3]), "a.csv", sent)).toBeUndefined();
  expect(changedQuotes(day([4.7, 4.31]), "a.csv", sent).changed).toMatchObject({ tenors: [10], rates: [4.31] });
});

test("reading an old file again does not undo a later file's correction", () => {
  const first = changedQuotes(day([4.7, 4.3]), "history.csv");
  const corrected = changedQuotes(day([4.7, 4.31]), "correction.csv", first.sent);
  expect(corrected.changed.rates).toEqual([4.31]);
  expect(changedQuotes(day([4.7, 4.3]), "history.csv", corrected.sent)).toBeUndefined();
});
