// A refusal that is about the layout shows the first rows, and an option that reads the file.
import { expect, test } from "vitest";
import { readCashFlows, readHoldings } from "../../../../shared/index.ts";
import { readFills } from "../../../../shared/loaders/books/fills.ts";
import { InputError } from "../../../../shared/util/errors.ts";
import { sourceOf } from "../../../support/loaders.ts";
import { workbook } from "../../../support/workbook.ts";

const FIRST_ROWS = "The first rows, as they were read";
const fills = (content: string | Uint8Array, options = {}) => readFills(sourceOf(content), options);

/** The first option that the refusal offers, with `heading` for its placeholder. */
async function offered(refused: Promise<unknown>, heading = ""): Promise<Record<string, string>> {
  const error: any = await refused.catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(FIRST_ROWS);
  const [, key, quoted, bare] = /--(?:liability-|holdings-)?(columns?|rows) (?:"(.*?)"|([\d-]+))/.exec(error.message)!;
  return { [key]: (quoted ?? bare).replace("HEADING", heading) };
}

test.each([
  ["Zahltag;Konto;Soll\n30.06.2040;A;7", { date: "2040-06-30" }],
  ["Aika,Summa\n15,7", { tenor: 15 }],
  ["Year,Actives,Deferreds\n2040,7,1", { date: "2040-07-01" }],
  ["Year,Amount,Year,Amount\n2040,7,2041,8", { date: "2040-07-01" }],
  ['Year,"Men, active","Men+women"\n2040,7,1', { date: "2040-07-01" }],
  ["Term sheet,Amount,Sched\nsee annex,7,15Y", { tenor: 15 }],
  ["Year,Month,Amount\n1,6,7\n1,12,8", { tenor: 0.5 }],
  ["Year,Quarter,Amount\n2040,Q1,7\n2040,Q2,8", { date: "2040-07-01" }],
  ["Date,Amount,From\n2040-06-30,7,Acme", { date: "2040-06-30" }],
  ["Year,Amount\n2040,7\n\nYear,Amount\n2040,8", { date: "2040-07-01" }],
])("the cash flows %j are read with the option that their refusal offers", async (text, due) => {
  const first = await offered(readCashFlows(text));
  expect((await readCashFlows(text, first)).flows[0]).toEqual({ ...due, amount: 7 });
});

test("the rows above one that is no payment can be read", async () => {
  const text = "Year,Amount\n2040,7\nThereafter,300";
  await expect(readCashFlows(text)).rejects.toThrow("--liability-rows 2-2 reads those above it");
  expect(await readCashFlows(text, { rows: "2-2" })).toEqual({
    flows: [{ date: "2040-07-01", amount: 7 }],
    notes: ["Rows left out: 3 (not chosen)."],
  });
});

test.each([
  ["Konto,4711\nTitre,Taux,Échéance,Encours\nA,4,2030-05-15,100", ""],
  ["id,coupon,maturity,Encours\nA,4,2030-05-15,100", "Encours"],
  ["id,Taux,maturity,face\nA,4,2030-05-15,100", "Taux"],
  ["id,coupon,Scadenza,face\nA,4,2030-05-15,100", "Scadenza"],
  ["id,coupon,maturity,face,Encours\nA,4,2030-05-15,,100", "Encours"],
  ["id,coupon,maturity,face,close\nA,4,2030-05-15,100,London", ""],
  ["id,coupon,maturity,notional value,weight\nA,4,2030-05-15,100,1", ""],
])("the holdings %j are read with the option that their refusal offers", async (text, heading) => {
  const { positions } = await readHoldings(text, await offered(readHoldings(text), heading));
  expect(positions).toEqual([{ type: "bond", id: "A", coupon: 4, maturity: "2030-05-15", face: 100 }]);
});

test("a column that only one of a statement's tables has can be named", async () => {
  const text = "id,coupon,maturity,Encours\nA,4,2030-05-15,100\ninstrument,face\n10Y,5";
  expect((await readHoldings(text, { columns: "Encours=face" })).positions).toMatchObject([{ face: 100 }, { face: 5 }]);
});

test.each(["10Y,5", "Titre,Stück\n10Y,5", "Broker,Acme\nTitre,Stück\n10Y,5"])(
  "the fills %j are read by the numbers of their columns",
  async (text) => {
    await expect(fills(text)).rejects.toThrow(new RegExp(`"1=instrument,2=quantity".*${FIRST_ROWS}`, "s"));
    expect((await fills(text, { columns: "1=instrument,2=quantity" })).fills).toMatchObject([
      { instrument: "10Y", quantity: 5 },
    ]);
  },
);

test("a column of fills that is no date can be passed over", async () => {
  const text = "instrument,face,validated\n10Y,5,yes";
  expect((await fills(text, await offered(fills(text)))).fills).toMatchObject([{ face: 5 }]);
});

test.each([
  ["cash flows", readCashFlows, "tenor"],
  ["holdings", readHoldings, "instrument"],
  ["fills", fills, "instrument"],
])("a sheet or a column of %s that is not there is an error", async (_, read, heading) => {
  const file = workbook({
    Data: [
      [heading, "amount"],
      ["10Y", 5],
    ],
  });
  await expect(read(file, { sheet: "1" })).resolves.toBeDefined();
  await expect(read(file, { sheet: "Other" })).rejects.toThrow('no sheet "Other". Choose from Data');
  await expect(read(`${heading},amount\n10Y,5`, { sheet: "1" })).rejects.toThrow("It is no workbook");
  await expect(read(file, { columns: "Other=ignore" })).rejects.toThrow(`no column "Other". Choose from ${heading}`);
  await expect(read(file, { columns: "3=ignore" })).rejects.toThrow("a number from 1 to 2");
});

test.each([
  [{ rows: "9-12" }, "the rows 9-12 have no cash flow. Give --liability-rows 2-2"],
  [{ rows: "last" }, "is no range of rows"],
  [{ columns: "1=date,2=months" }, "several columns of dates"],
  [{ columns: "1=amuont" }, 'Did you mean "amount"?'],
  [{ column: 2 }, "column: Invalid input"],
  [{ unit: Number.NaN }, "unit: Invalid input"],
])("the options %j of cash flows are refused", async (options, fault) => {
  await expect(readCashFlows("tenor,amount\n10Y,5", options as any)).rejects.toThrow(fault);
});
