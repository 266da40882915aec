import { beforeAll, describe, expect, test } from "vitest";
import { total } from "../../../shared/math/statistics.ts";
import { scratch } from "../../support/cli.ts";
import { mapRates } from "../../support/days.ts";
import { during } from "../../support/pipeline.ts";
import {
  BOOK,
  CASH,
  facesOf,
  GO_LIVE,
  heldOf,
  LONG,
  latestOf,
  MARKET,
  ofGroup,
  sendFills,
  TEN,
} from "../../support/traded-book.ts";

test("a custodian's new file takes over what it lists, and nothing counts twice", async () => {
  const dataDir = scratch();
  const last = await during([BOOK], dataDir, async (pipeline) => {
    await pipeline.load(MARKET.slice(0, GO_LIVE + 5));
    return latestOf(pipeline);
  });
  const [{ face, terms }] = ofGroup(last.positions, "swap:30Y");
  const { start, maturity, rate } = terms.security;
  const bond = { id: "912828TJ9", coupon: 2, maturity: TEN.maturity, face: ofGroup(last.positions, "ten")[0].face };
  const cashLeft = { ...CASH, amount: CASH.amount - ofGroup(last.positions, "ten")[0].value };
  const holdings = [LONG, cashLeft, bond, { type: "swap", id: "IRS-77", notional: face, start, maturity, rate }];

  await during([{ ...BOOK, holdings }], dataDir, async (pipeline) => {
    const expectOnce = async () => {
      const held = await heldOf(pipeline);
      expect([facesOf(held, "swap"), facesOf(held, "bond")]).toEqual([[face], [LONG.face, bond.face]]);
      expect(facesOf(held, "future")).toEqual([ofGroup(last.positions, "future:UB")[0].face]);
    };
    await expectOnce();
    await pipeline.load([MARKET[GO_LIVE + 5]]);
    await expectOnce();
    expect(await latestOf(pipeline)).toMatchObject({ trades: [], fault: null });
    await pipeline.load([mapRates(MARKET[GO_LIVE + 2], (quote) => quote + 0.01), MARKET[GO_LIVE + 6]]);
    await expectOnce();
    // The correction changes a day's interest on the cash.
    expect(Math.abs((await latestOf(pipeline)).report.restated)).toBeLessThan(100);
  });
});

/** The book's bonds and cash as a custodian would state them, and its swaps if asked. */
function statementOf(held: any[], swaps: any[] = []) {
  const rows = held.flatMap(({ id, type, face, coupon, maturity, cleanPrice }) => {
    if (type === "cash") return { type, id, amount: face };
    return type === "bond" ? { id, face, coupon, maturity, price: cleanPrice } : [];
  });
  const ofSwaps = swaps.map(({ face, terms: { security } }, k) => {
    const { start, maturity, rate } = security;
    return { type: "swap", id: `IRS-${k}`, notional: face, start, maturity, rate };
  });
  return [...rows, ...ofSwaps];
}

/** Loads day after day. `steps` are by the days since go-live: fills to send after that close, or holdings to adopt. */
async function lifeOf(book: object, lastDay: number, steps: Record<number, { fills?: string; adopt?: any[] }>) {
  const dataDir = scratch();
  const days: any[] = [];
  let current = book;
  for (let t = 0; t <= lastDay; ) {
    const pending = await during([current], dataDir, async (pipeline) => {
      while (t <= lastDay) {
        await pipeline.load(MARKET.slice(t === 0 ? 0 : GO_LIVE + t, GO_LIVE + t + 1));
        const hedge = await latestOf(pipeline);
        const held = await heldOf(pipeline);
        days.push({ hedge, held, holdingsDate: hedge.date });
        const { fills, adopt } = steps[t++] ?? {};
        if (fills) await sendFills(pipeline, fills);
        if (adopt) return adopt;
      }
      return undefined;
    });
    if (pending) current = { ...book, holdings: pending[0], holdingsDate: pending[1] };
  }
  return days;
}

function expectSameBook({ hedge }: any, { hedge: untouched }: any) {
  expect(hedge.report.dv01).toBeCloseTo(untouched.report.dv01, 2);
  // Only the interest on a few days' gains is left out.
  expect(Math.abs(hedge.report.value - untouched.report.value)).toBeLessThan(200);
}

const REQUIRED = { ...BOOK, fills: "required" };
const ALL_FILLS = "instrument,quantity\nswap:30Y,40000000\nfuture:UB,200\nten,10000000";
const isAmong = (held: any[]) => (position: any) => held.some(({ id }) => id === position.instrument);
const fileOf = ({ held, hedge }: any, withSwaps = false) => [
  statementOf(held, withSwaps ? ofGroup(hedge.positions, "swap:30Y").filter(isAmong(held)) : []),
  hedge.date,
];

test("a second backdated file takes nothing twice, and an older one gives back what it lacks", async () => {
  const trading = { 0: { fills: ALL_FILLS } };
  const plain = await lifeOf(REQUIRED, 9, trading);
  const days = await lifeOf(REQUIRED, 9, {
    ...trading,
    5: { adopt: fileOf(plain[2], true) },
    6: { adopt: fileOf(plain[4], true) },
    7: { adopt: [[{ ...LONG, price: plain[0].held[0].cleanPrice }, CASH], plain[0].hedge.date] },
  });
  expect(new Set(days.map(({ hedge }) => hedge.holdings.id)).size).toBe(4);
  for (const t of [6, 7, 8, 9]) expectSameBook(days[t], plain[t]);
});

test("a file that lists none of the hedge's positions has their margin in its cash", async () => {
  const trading = { 0: { fills: "instrument,quantity\nfuture:UB,600" } };
  const plain = await lifeOf(REQUIRED, 7, trading);
  expect(Math.abs(plain[5].hedge.report.hedgeValue)).toBeGreaterThan(1e5);
  const days = await lifeOf(REQUIRED, 7, { ...trading, 6: { adopt: fileOf(plain[5]) } });
  expectSameBook(days[7], plain[7]);
});

test.each([REQUIRED, BOOK])("fills that come after a file that lists them count once: %#", async (book) => {
  const rows = ["swap:30Y,30000000", "ten,10000000"].map((row) => `${MARKET[GO_LIVE].date},${row}`);
  const { hedge: list } = (await lifeOf(book, 0, {}))[0];
  const future = `${list.date},future:UB,${ofGroup(list.trades, "future:UB")[0].lots}`;
  const fills = ["list date,instrument,quantity", ...rows, future].join("\n");
  const slow = { ...book, rebalance: "monthly" };
  const plain = await lifeOf({ ...slow, fills: "required" }, 3, { 0: { fills } });
  const days = await lifeOf(slow, 3, { 1: { adopt: fileOf(plain[1], true) }, 2: { fills } });
  for (const type of ["swap", "bond", "future"])
    expect(facesOf(days[3].held, type)).toEqual(facesOf(plain[3].held, type));
});

test("an amount of cash in the mandate is not spent again after new holdings", async () => {
  const book = { ...BOOK, holdings: [LONG], instruments: [TEN], mandate: { cash: 2e7 } };
  const plain = await lifeOf(book, 3, {});
  expect(total(plain[0].hedge.trades.map(({ value }) => value))).toBeCloseTo(2e7, -5);
  const bonds = statementOf(plain[2].held).filter(({ type }) => type !== "cash");
  const days = await lifeOf(book, 5, {
    2: { adopt: [bonds, plain[2].hedge.date] },
    3: { adopt: [bonds, plain[3].hedge.date] },
  });
  expect(days.slice(1).flatMap(({ hedge }) => hedge.trades)).toEqual([]);
});

describe("a statement", () => {
  const last = 8;
  // Half of the bond is bought at once, and the rest after the earliest statement.
  const rest = `list date,instrument,quantity\n${MARKET[GO_LIVE + last - 3].date},ten,9000000`;
  const trading = { 0: { fills: ALL_FILLS }, [last - 3]: { fills: rest } };
  let plain: any[];
  beforeAll(async () => {
    plain = await lifeOf(REQUIRED, last + 2, trading);
  });

  test.each([-4, -1, 0, 1])("of %d days from the last close leaves the book's value as it was", async (offset) => {
    const days = await lifeOf(REQUIRED, last + 2, { ...trading, [last]: { adopt: fileOf(plain[last + offset]) } });
    expect(days.at(-1).hedge.holdings.id).not.toBe(plain.at(-1).hedge.holdings.id);
    expectSameBook(days.at(-1), plain.at(-1));
  });
});
