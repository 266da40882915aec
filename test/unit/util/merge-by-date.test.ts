import fc from "fast-check";
import { expect, test } from "vitest";
import { byDate } from "../../../shared/util/collections.ts";
import { mergeByDate } from "../../../shared/util/merge-by-date.ts";

interface Row {
  readonly date: string;
  readonly place: string;
}

const dateOf = ({ date }: Row) => date;

/** With an empty page before each, as where all of a page's rows are left out. */
async function* inPages(rows: readonly Row[], size: number) {
  for (let i = 0; i < rows.length; i += size) {
    yield [];
    yield rows.slice(i, i + size);
  }
}

test("the batches make the sorted whole, and no day is in two of them", async () => {
  const dates = fc.array(fc.constantFrom(..."abcdefgh"), { maxLength: 30 });
  const property = fc.asyncProperty(fc.array(dates), fc.integer({ min: 1, max: 6 }), async (drawn, size) => {
    const lists = drawn.map((list, k) => list.toSorted().map((date, i) => ({ date, place: `${k}/${i}` })));
    const paged = lists.map((rows) => inPages(rows, size));
    const batches: Row[][] = [];
    for await (const batch of mergeByDate(paged, dateOf)) batches.push(batch);

    expect(batches.flat()).toEqual(byDate(lists.flat(), dateOf));
    const days = batches.flatMap((batch) => [...new Set(batch.map(dateOf))]);
    expect(days).toEqual([...new Set(days)]);
  });
  await fc.assert(property, { seed: 1 });
});
