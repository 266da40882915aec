import { expect, test } from "vitest";
import { total } from "../../../shared/math/statistics.ts";
import { fillActions } from "../../../shared/pipeline/commands/fill.ts";
import { recordedAs } from "../../../shared/pipeline/commands/new-fills.ts";
import { dealerTable } from "../../../shared/reports/trade-list.ts";
import { toCsv } from "../../../shared/util/csv.ts";
import { digest } from "../../../shared/util/digest.ts";
import {
  facesOf,
  GO_LIVE,
  heldOf,
  LONG,
  latestOf,
  liveBook,
  MARKET,
  ofGroup,
  sendFills,
} from "../../support/traded-book.ts";

test("the list's own CSV comes back as fills, once, and changes no position", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  const csv = toCsv(dealerTable(list));
  expect(await sendFills(pipeline, csv)).toBe(3);
  await pipeline.load([MARKET[GO_LIVE + 1]]);
  expect(await sendFills(pipeline, csv)).toBe(0);

  const next = await latestOf(pipeline);
  const faces = ({ positions }: any) => Object.fromEntries(positions.map(({ instrument, face }) => [instrument, face]));
  expect(faces(next)).toEqual(faces(list));
  expect(next.trades).toEqual([]);
  // They were filled at the middle of the market. A stand-in future has none, and so has its usual cost.
  expect(-next.report.explained.costs).toBeCloseTo(ofGroup(list.trades, "future:UB")[0].cost, -2);
});

test("a broker's partial fills have their own rates and prices, and the rest is proposed again", async () => {
  const { pipeline, list } = await liveBook();
  const [swap] = ofGroup(list.trades, "swap:30Y");
  const [future] = ofGroup(list.trades, "future:UB");
  const dealt = MARKET[GO_LIVE + 1].date;
  const rates = [0.01, 0.02].map((worse) => (swap.price - worse).toFixed(5));
  const rows = [
    "exec id,trade date,symbol,side,qty,price,commission",
    `1,${dealt},swap:30y,Receive,10000000,${rates[0]},`,
    `2,${dealt},USD SOFR OIS 30Y,Receive,10000000,${rates[1]},`,
    `3,${dealt},WNU2,BOT,${future.lots},${future.price + 0.25},120`,
  ];
  expect(await sendFills(pipeline, rows.slice(0, 2).join("\n"))).toBe(1);
  expect(await sendFills(pipeline, rows.join("\n"))).toBe(2);
  await expect(sendFills(pipeline, `${rows[0]}\n1,${dealt},swap:30Y,Receive,5,${rates[0]},`)).rejects.toThrow(
    "other figures",
  );
  await expect(sendFills(pipeline, `${rows[0]}\n9,${dealt},swap:30Y,Receive,5,0.04,`)).rejects.toThrow(
    "fixed rate in percent",
  );
  await expect(sendFills(pipeline, `${rows[0]}\n9,${dealt},UBU2,Buy,${future.face},,`)).rejects.toThrow(
    "is its contracts",
  );
  await pipeline.load([MARKET[GO_LIVE + 1]]);

  const held = await heldOf(pipeline);
  expect(
    held
      .filter(({ type }) => type === "swap")
      .map(({ coupon }) => coupon)
      .sort(),
  ).toEqual(rates.map(Number).sort());
  expect(facesOf(held, "future")).toEqual([future.face]);
  expect(facesOf(held, "bond")).toEqual([LONG.face]);

  const next = await latestOf(pipeline);
  // A basis point of rate is worth about the swap's DV01.
  const expected = (Math.abs(swap.dv01) / swap.face) * 1e7 * 3 + future.cost + 120;
  expect(-next.report.explained.costs / expected).toBeCloseTo(1, 1);
  expect(next.report.restated).toBe(0);
  expect(ofGroup(next.trades, "ten")).toMatchObject([{ reason: expect.stringContaining("near 10Y fall") }]);
});

test("where fills are required, a list without any is proposed again and costs nothing", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await pipeline.load(MARKET.slice(GO_LIVE + 1, GO_LIVE + 3));
  const next = await latestOf(pipeline);
  expect(next.trades.map(({ terms }) => terms.group)).toEqual(list.trades.map(({ terms }) => terms.group));
  expect(next.report).toMatchObject({ hedgeValue: 0, explained: { costs: 0 } });

  const late = `list date,instrument,side,quantity\n${list.date},ten,buy,3000000`;
  await sendFills(pipeline, late);
  await pipeline.load([MARKET[GO_LIVE + 3]]);
  expect(facesOf(await heldOf(pipeline), "bond")).toEqual([LONG.face, 3e6]);
});

test("a fill that comes after its own day's curve belongs to the list before", async () => {
  const { pipeline, list } = await liveBook({ fills: "required" });
  await pipeline.load([MARKET[GO_LIVE + 1]]);
  const given = [{ instrument: "ten", face: 1e7, date: MARKET[GO_LIVE + 1].date }];
  expect(await fillActions(pipeline.store, "c", "b", given)).toMatchObject([{ date: list.date }]);
});

test("a monthly book's list stays due until it is filled in full", async () => {
  const { pipeline, list } = await liveBook({ fills: "required", rebalance: "monthly" });
  const nextList = async (t: number) => pipeline.load([MARKET[GO_LIVE + t]]).then(() => latestOf(pipeline));
  expect((await nextList(1)).trades).toHaveLength(list.trades.length);
  await sendFills(pipeline, "instrument,quantity\nten,4000000");
  const rest = await nextList(2);
  expect(ofGroup(rest.trades, "swap:30Y")).toHaveLength(1);
  await sendFills(pipeline, toCsv(dealerTable(rest)));
  expect(await nextList(3)).toMatchObject({ rebalanced: false, trades: [] });
});

test.each(["required", undefined])(
  "with fills %s, a file without ids counts once after the next close",
  async (fills) => {
    const { pipeline, list } = await liveBook({ fills });
    const rows = [`ten,2000000,88.5`, `swap:30Y,9000000,${ofGroup(list.trades, "swap:30Y")[0].price}`];
    const undated = ["instrument,quantity,price", ...rows].join("\n");
    const dated = [
      "date,instrument,quantity,price",
      ...rows.map((row) => `${MARKET[GO_LIVE + 1].date},${row.replace("000,", "001,")}`),
    ].join("\n");
    expect([await sendFills(pipeline, undated), await sendFills(pipeline, dated)]).toEqual([2, 2]);
    await pipeline.load([MARKET[GO_LIVE + 1]]);
    expect([await sendFills(pipeline, undated), await sendFills(pipeline, dated)]).toEqual([0, 0]);
  },
);

test("files that number their rows from 1 each day have different fills", async () => {
  const { pipeline } = await liveBook({ fills: "required" });
  const file = (t: number, face: number) =>
    `id,date,instrument,quantity,price\n1,${MARKET[GO_LIVE + t].date},ten,${face},88.5`;
  expect(await sendFills(pipeline, file(1, 2e6))).toBe(1);
  expect(await sendFills(pipeline, file(2, 2e6))).toBe(1);
  expect(await sendFills(pipeline, file(3, 1e6))).toBe(1);
  expect(await sendFills(pipeline, file(2, 2e6))).toBe(0);
});

test("figures that no trade can have are refused", async () => {
  const { pipeline, list } = await liveBook();
  const refusals = {
    "instrument,quantity,price\nUBU12,4,-5": "cannot cost -5",
    "instrument,face\nUBU12,40": "no whole number of contracts",
    "instrument,quantity,commission\nten,5000,a lot": "a commission in this file cannot be read",
    [`list date,trade date,instrument,quantity\n${list.date},2034-01-03,ten,5000`]: "cannot carry out the list",
  };
  for (const [text, fault] of Object.entries(refusals)) await expect(sendFills(pipeline, text)).rejects.toThrow(fault);
});

test("the first release's files mean what they did for its instruments", async () => {
  const { pipeline } = await liveBook({ holdings: undefined, mandate: undefined, instruments: ["5Y", "10Y"] });
  const files = [
    "instrument,amount,quantity,price\n10Y,5000,5,99.5",
    "instrument,face,quantity,commission\n10Y,600,six lots,waived",
    "ticket,instrument,face,commission\n7,10Y,70,n/a\n7,10Y,70,n/a",
    "ticket,instrument,face\n7,10Y,8",
  ];
  for (const text of files) await sendFills(pipeline, text);
  const stored = await pipeline.store.range("c", "fills", {});
  expect(total(stored.map(({ value }) => JSON.parse(value).face))).toBe(5748);
});

test("a fill is known by its identifier, whether it comes by itself or in a file", async () => {
  const { pipeline } = await liveBook();
  const alone = async (reference: string) =>
    (await fillActions(pipeline.store, "c", "b", [{ instrument: "ten", face: 5000, price: 88.5, reference }]))[0];
  await pipeline.act({ ...(await alone("X1")), id: "X1" });
  expect(await sendFills(pipeline, "id,instrument,quantity,price\nX1,ten,5000,88.5\nX2,ten,5000,88.5")).toBe(1);
  expect(await recordedAs(pipeline.store, await alone("X2"))).toMatchObject({ reference: "X2" });
  expect(await recordedAs(pipeline.store, await alone("X3"))).toBeUndefined();
});

test("a fill that the first release sent, and that is still on its way, counts once", async () => {
  const { pipeline, list } = await liveBook({ holdings: undefined, mandate: undefined, instruments: ["5Y", "10Y"] });
  const sent = { type: "fill", curve: "c", book: "b", date: list.date, instrument: "10Y", face: 70 };
  await sendFills(pipeline, "ticket,instrument,face\n7,10Y,70");
  await pipeline.act({ ...sent, id: `${digest(sent)}-0` });
  expect(await pipeline.store.count("c", "fills")).toBe(1);
});
