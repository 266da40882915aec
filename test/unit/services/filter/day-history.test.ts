import { expect, test } from "vitest";
import { DayHistory } from "../../../../services/filter/day-history.ts";
import { days } from "../../../../shared/pipeline/store/curve-tables.ts";
import { Transaction } from "../../../../shared/pipeline/store/transaction.ts";
import { addDays } from "../../../../shared/rates/dates/dates.ts";
import { openPorts } from "../../../support/store.ts";

const DATES = Array.from({ length: 30 }, (_, i) => addDays("2024-01-01", i));
const HELD = DATES[7];
const DAYS: any[] = DATES.map((date) => ({ date, zero: date === HELD ? null : { date } }));

/** Its state is the list of the days that it has been run over. */
const recorder = {
  advance: (state: string[] | null, zeros: any[]) => [...(state ?? []), ...zeros.map(({ date }) => date)],
};

test.each([4, 10, 24, 100])(
  "each version runs once over each usable day of its window, in pages of %i",
  async (size) => {
    const { store } = await openPorts();
    const transaction = new Transaction(store, "c");
    for (const day of DAYS) transaction.put(days, day.date, day);
    const history = new DayHistory(transaction, DAYS.slice(24), null, size);

    const windows = [
      { first: 0, stepped: 24 },
      { first: 2, stepped: 26 },
      { first: 1, stepped: 27 },
      { first: 25, stepped: 29 },
    ];
    for (const { first, stepped } of windows) {
      const version: any = { filter: recorder, from: first === 0 ? null : DATES[first] };
      const usable = DATES.slice(first, stepped).filter((date) => date !== HELD);
      expect(await history.stateBefore(DATES[stepped], version)).toEqual(usable);
    }
  },
);
