// A small pension book that trades a swap, a future and a bond.
import { readFills } from "../../shared/loaders/books/fills.ts";
import { fillActions } from "../../shared/pipeline/commands/fill.ts";
import { newFillsAmong } from "../../shared/pipeline/commands/new-fills.ts";
import { quotes } from "./curves.ts";
import { testPipeline } from "./integration.ts";
import { sourceOf } from "./loaders.ts";

export const MARKET = quotes(260);
export const GO_LIVE = 130;
export const LIABILITY = Array.from({ length: 30 }, (_, k) => ({ date: `${2012 + k}-10-01`, amount: 1e7 }));
export const LONG = { id: "long", coupon: 3, maturity: "2040-05-15", face: 4e7 };
export const CASH = { type: "cash", amount: 5e7 };
export const TEN = { type: "listed", id: "ten", coupon: 2, maturity: "2022-08-15", price: 88 };
/** The limits make it use a swap, a future and a bond. */
export const BOOK = {
  id: "b",
  curve: "c",
  liability: LIABILITY,
  holdings: [LONG, CASH],
  instruments: ["swap:30Y", "future:UB", TEN],
  costYieldBp: 0.25,
  mandate: { positions: { "swap:30Y": { max: 4e7 }, ten: { min: 1e7 } }, cash: "holdings" },
  goLive: MARKET[GO_LIVE].date,
};

export const latestOf = async (pipeline: any) => (await pipeline.list("hedges")).at(-1);
export const ofGroup = (rows: any[], group: string) => rows.filter(({ terms }) => terms?.group === group);
export const heldOf = async (pipeline: any) => (await pipeline.list("positions"))[0].positions;
export const facesOf = (rows: any[], type: string) => rows.filter((row) => row.type === type).map(({ face }) => face);

export async function liveBook(settings = {}) {
  const pipeline = await testPipeline({ defaults: { models: ["gas-curve"] }, books: [{ ...BOOK, ...settings }] });
  await pipeline.load(MARKET.slice(0, GO_LIVE + 1));
  return { pipeline, list: await latestOf(pipeline) };
}

/** As `tenorline fill` does. Gives the number of new fills. */
export async function sendFills(pipeline: any, text: string): Promise<number> {
  const actions = await fillActions(pipeline.store, "c", "b", (await readFills(sourceOf(text))).fills);
  const fresh = await newFillsAmong(pipeline.store, actions);
  for (const action of fresh) await pipeline.act(action);
  return fresh.length;
}
