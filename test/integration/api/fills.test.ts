import { expect, test } from "vitest";
import { fillsInspectionSchema, tradeListSchema } from "../../../services/api/book-schemas.ts";
import { bookApi, bookPath, DEFINITION } from "../../support/book-api.ts";
import { BOOK, GO_LIVE, latestOf, MARKET } from "../../support/traded-book.ts";

const B = bookPath();
const SWAP_FILL = "Sym,Side,Qty\nswap:30Y,Receive,10000000\n";
const filledOf = (list: unknown) => tradeListSchema.parse(list).trades.map(({ face, filled }) => filled / face);

async function savedBook() {
  const api = await bookApi();
  await api.save();
  return api;
}

test("a broker's file is inspected, corrected and recorded, and counts once", async () => {
  const api = await savedBook();
  const inspect = async (query: string, text = SWAP_FILL) =>
    fillsInspectionSchema.parse((await api.call("POST", `${B}/fills/inspection?${query}`, text)).body);
  const refused = await inspect("name=broker.csv");
  expect(refused).toMatchObject({ refusal: expect.stringContaining("broker.csv"), fills: [] });
  expect(refused.columns.map(({ heading }) => heading)).toEqual(["Sym", "Side", "Qty"]);
  expect((await api.call("POST", `${B}/fills/file?name=broker.csv`, SWAP_FILL)).body).toMatchObject({
    status: 422,
    detail: refused.refusal,
  });

  const query = "name=broker.csv&columns=1=instrument";
  expect(await inspect(query)).toMatchObject({ refusal: null, fills: [{ face: 1e7, isNew: true }] });
  expect((await api.read(`${B}/trades`)).fills).toEqual([]);
  const receipt = await api.write("POST", `${B}/fills/file?${query}`, SWAP_FILL);
  expect(await api.write("POST", `${B}/fills/file?${query}`, SWAP_FILL)).toMatchObject({
    id: null,
    recorded: 0,
    known: 1,
  });

  const list = await api.read(`${B}/trades`);
  expect(list.fills).toMatchObject([{ face: 1e7, file: { id: receipt.id, name: "broker.csv" } }]);
  expect(list.trades.filter(({ filled }) => filled !== 0)).toMatchObject([{ kind: "swap", filled: 1e7 }]);
  const grown = await inspect(query, `${SWAP_FILL}swap:30Y,Receive,10000000\n`);
  expect(grown.fills.map(({ isNew }) => isNew)).toEqual([false, true]);
});

test("a file that the command would refuse is refused with its columns, and records nothing", async () => {
  const api = await savedBook();
  const text = "instrument,quantity,price\nswap:30Y,1000000,3\nten,1000000,8.8\n";
  const { body } = await api.call("POST", `${B}/fills/inspection`, text.replace(",3\n", ",\n"));
  expect(body.refusal).toMatch(/line 3.*ten stood at/);
  expect(body.columns).toHaveLength(3);
  expect((await api.call("POST", `${B}/fills/file`, text)).status).toBe(422);
  await api.pipeline.settle();
  expect((await api.read(`${B}/trades`)).fills).toEqual([]);
});

test("one fill or a whole file is taken back, and can be recorded again", async () => {
  const api = await savedBook();
  const { id } = await api.fillAll();
  const list = await api.read(`${B}/trades`);
  expect(filledOf(list)).toEqual([1, 1, 1]);

  expect(await api.write("POST", `${B}/fills/${list.fills[0].id}/undo`)).toMatchObject({ fills: 1 });
  expect(filledOf(await api.read(`${B}/trades`)).sort()).toEqual([0, 1, 1]);
  expect(await api.write("POST", `${B}/fills/${id}/undo`)).toMatchObject({ fills: 2 });
  expect((await api.read(`${B}/trades`)).fills).toEqual([]);
  expect((await api.call("POST", `${B}/fills/${id}/undo`)).status).toBe(404);

  expect(await api.fillAll()).toMatchObject({ recorded: 3 });
  const undos = (await api.pipeline.topic("actions")).filter(({ type }) => type === "undo-fills");
  for (const undo of undos) await api.pipeline.act(undo);
  expect(filledOf(await api.read(`${B}/trades`))).toEqual([1, 1, 1]);
});

test("a change that waited for the next close applies at once when the fills are taken back", async () => {
  const api = await savedBook();
  const { id } = await api.fillAll();
  await api.save({ ...DEFINITION, mandate: { hedgeRatio: 0.5 } });
  await api.write("POST", `${B}/fills/${id}/undo`);
  expect(await api.summary()).toMatchObject({ status: "current", latest: { bookRevision: 2 } });
});

test("fills that the latest list has counted are taken back, and it is made as if they had never been sent", async () => {
  const required = { ...BOOK, fills: "required" };
  const api = await bookApi({ settings: { books: [required, { ...required, id: "unfilled" }] } });
  const { id } = await api.fillAll();
  await api.nextClose();
  expect((await api.summary()).latest.fills).toHaveLength(3);

  expect((await api.write("POST", `${B}/fills/${id}/undo`)).notes).toEqual([expect.stringContaining("made again")]);
  const figuresOf = ({ latest: { date, trades, positions, report } }: any) => ({
    date,
    trades,
    positions,
    value: report.value,
  });
  expect(figuresOf(await api.summary())).toEqual(figuresOf(await api.summary("unfilled")));
});

test("a fill that two lists have counted stays, and the refusal gives the cure", async () => {
  const api = await savedBook();
  const { id } = await api.fillAll();
  const { fills } = await api.read(`${B}/trades`);
  await api.nextClose();
  await api.nextClose(2);
  expect((await api.call("POST", `${B}/fills/${id}/undo`)).body).toMatchObject({
    status: 422,
    detail: expect.stringContaining("Record its reverse"),
  });

  // The closes may also come between the API's check and the hedger's.
  await api.pipeline.act({ type: "undo-fills", book: "b", fills: [fills[0].id] });
  expect((await api.read("v1/dead-letters")).items).toMatchObject([
    { reason: expect.stringContaining("Record its reverse") },
  ]);
  expect((await api.read(`${B}/trades?date=${MARKET[GO_LIVE].date}`)).fills).toEqual(fills);
});

test("after nothing was traded, a book that assumes its trades proposes them again", async () => {
  const api = await bookApi();
  await api.save({ ...DEFINITION, fills: "assumed" });
  const list = await latestOf(api.pipeline);
  expect((await api.call("POST", `${B}/fills/none?date=${MARKET[0].date}`)).status).toBe(409);
  expect(await api.write("POST", `${B}/fills/none?date=${list.date}`)).toMatchObject({ recorded: 1 });
  expect(await api.write("POST", `${B}/fills/none`, {})).toMatchObject({ recorded: 0 });

  await api.nextClose();
  const groupsOf = ({ trades }: any) => trades.map(({ terms }) => terms.group);
  expect(groupsOf(await latestOf(api.pipeline))).toEqual(groupsOf(list));
  await api.fillAll();
  expect((await api.call("POST", `${B}/fills/none`)).status).toBe(422);
});
