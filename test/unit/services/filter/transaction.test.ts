import { expect, test } from "vitest";
import { endSilentLoad, trackLoad } from "../../../../services/filter/loads.ts";
import { FilterTransaction } from "../../../../services/filter/transaction.ts";

const SCREENED = "2024-03-15";

function begin({ phase = { name: "current" } as object, now = 0, isNewCurve = false } = {}) {
  const context: any = { clock: { now: () => new Date(now) } };
  const head: any = { phase, screening: { date: SCREENED }, input: { updatedAt: 0 }, loads: {}, models: {} };
  return new FilterTransaction(context, "c", head, { isNewCurve });
}

function receive(transaction: FilterTransaction, date: string, through: string) {
  transaction.noteChangedDay(date);
  trackLoad(transaction, { date, through });
}

test("a load of new days is loading until its last day", () => {
  const transaction = begin();
  receive(transaction, "2024-03-18", "2024-03-19");
  expect(transaction.head.phase).toEqual({ name: "loading", through: "2024-03-19" });
  receive(transaction, "2024-03-19", "2024-03-19");
  expect(transaction.head.phase).toEqual({ name: "current" });
});

test("a load of corrections makes one rewind due at its end, to its earliest day", () => {
  const transaction = begin();
  receive(transaction, "2024-03-12", SCREENED);
  expect(transaction.head.phase).toEqual({ name: "correcting", through: SCREENED, changedFrom: "2024-03-12" });
  receive(transaction, SCREENED, SCREENED);
  expect(transaction.head.phase).toEqual({ name: "rewind-due", changedFrom: "2024-03-12" });
});

test("a load whose sender has been silent for five seconds is over", () => {
  const phase = { name: "correcting", through: SCREENED, changedFrom: "2024-03-12" };
  const early = begin({ phase, now: 4999 });
  endSilentLoad(early);
  expect(early.head.phase).toEqual(phase);

  const late = begin({ phase, now: 5000 });
  endSilentLoad(late);
  expect(late.head.phase).toEqual({ name: "rewind-due", changedFrom: "2024-03-12" });
});

test("a load that repeats what is stored commits nothing", () => {
  const transaction = begin();
  trackLoad(transaction, { date: "2024-03-12", through: SCREENED });
  expect(transaction.toCommit({ more: false })).toBeUndefined();
});

test("a new curve is stored only once it has input", () => {
  const transaction = begin({ isNewCurve: true });
  transaction.updateHead({ screening: null });
  expect(transaction.toCommit({ more: false })).toBeUndefined();
  transaction.noteNewInput();
  expect(transaction.toCommit({ more: false })).toBeDefined();
});
