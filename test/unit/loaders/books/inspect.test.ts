import { describe, expect, test } from "vitest";
import { inspectCashFlows, inspectFills, inspectHoldings } from "../../../../shared/loaders/books/inspect.ts";
import { randomCashFlows, randomFills, randomHoldings } from "../../../support/book-layouts.ts";
import { sourceOf } from "../../../support/loaders.ts";
import { workbook } from "../../../support/workbook.ts";

const SEEDS = [...Array(40).keys()];
const rolesOf = ({ layout }: any) => layout.columns.map(({ role }) => role);

describe.each([
  { kind: "holdings", write: randomHoldings, inspect: inspectHoldings, rows: "positions" },
  { kind: "cash flows", write: randomCashFlows, inspect: inspectCashFlows, rows: "flows" },
  { kind: "fills", write: randomFills, inspect: inspectFills, rows: "fills" },
])("$kind", ({ write, inspect, rows }) => {
  test("to give one column the role that it is shown with changes no row and no other role", async () => {
    let tried = 0;
    for (const seed of SEEDS) {
      const { content, shown } = write(seed);
      const found: any = await inspect(sourceOf(content), {});
      if (!found.read) continue;
      for (const { key, role } of found.layout.columns.filter((column) => column.role)) {
        const stated: any = await inspect(sourceOf(content), { columns: `${key}=${role}` });
        expect(stated.read?.[rows], `${key}=${role} ${stated.refusal}\n${shown}`).toEqual(found.read[rows]);
        expect(rolesOf(stated), `${key}=${role}\n${shown}`).toEqual(rolesOf(found));
        tried++;
      }
    }
    expect(tried).toBeGreaterThan(SEEDS.length);
  });
});

test("a role moves to the column that is corrected, and the other columns keep theirs", async () => {
  const source = sourceOf("id,coupon,maturity,Quantity,Settled\nA,2,2040-05-15,100,90\n");
  expect(rolesOf(await inspectHoldings(source, {}))).toEqual(["id", "coupon", "maturity", "face", null]);
  const corrected = await inspectHoldings(source, { columns: "5=face" });
  expect(rolesOf(corrected)).toEqual(["id", "coupon", "maturity", null, "face"]);
  expect(corrected.read?.positions).toMatchObject([{ id: "A", face: 90 }]);
});

test("a file with no known heading is refused with its columns, and is read once they have roles", async () => {
  const source = sourceOf("Portefeuille\nTitre,Taux,Échéance,Encours\nOAT,2.5,2040-05-25,1000000\n");
  const refused = await inspectHoldings(source, {});
  expect(refused.refusal).toMatch(/no row heads a table of holdings.*the column roles "1=id/);
  expect(refused.refusal).not.toMatch(/--|\n/);
  expect(refused.layout.columns[3]).toEqual({
    number: 4,
    key: "4",
    heading: "Encours",
    samples: ["1000000"],
    role: null,
  });

  const halfway = await inspectHoldings(source, { columns: "4=face" });
  expect(halfway.layout.columns.map(({ heading }) => heading)).toEqual(["Titre", "Taux", "Échéance", "Encours"]);
  expect(rolesOf(halfway)).toEqual([null, null, null, "face"]);
  const { read } = await inspectHoldings(source, { columns: "1=id,2=coupon,3=maturity,4=face" });
  expect(read?.positions).toMatchObject([{ id: "OAT", coupon: 2.5, face: 1e6 }]);
});

test("a bad option is refused, and still leaves the sheets and the columns to choose from", async () => {
  const flows = [
    ["Year", "Actives", "Deferreds"],
    [2030, 10, 20],
    [2031, 11, 21],
  ];
  const source = sourceOf(workbook({ Cover: [["Scheme"]], Flows: flows }));
  for (const options of [{}, { sheet: "none" }, { columns: "9=amount" }, { columns: "1=when" }, { rows: "x" }]) {
    const { layout, refusal } = await inspectCashFlows(source, options);
    expect(refusal).toMatch(/\w/);
    expect(refusal).not.toContain("--");
    expect(layout).toMatchObject({ sheets: ["Cover", "Flows"], sheet: "Flows" });
    expect(layout.columns.map(({ heading }) => heading)).toEqual(flows[0]);
  }
  const both = await inspectCashFlows(source, { columns: "2=amount,3=amount" });
  expect(both.read?.flows.map(({ amount }) => amount)).toEqual([30, 32]);
});

test("in a statement of several tables a column goes by its heading, since its number differs", async () => {
  const text =
    "id,coupon,maturity,face,Mark\nA,2,2040-05-15,100,95\n\nid,Mark,maturity,face,coupon\nB,97,2041-05-15,200,3\n";
  const { layout } = await inspectHoldings(sourceOf(text), {});
  const key = layout.columns.find(({ heading }) => heading === "Mark")?.key;
  const { read } = await inspectHoldings(sourceOf(text), { columns: `${key}=price` });
  expect(read?.positions).toMatchObject([{ price: 95 }, { price: 97 }]);
});

test("an empty file and one that is no table are refused, with no columns", async () => {
  for (const content of ["", new Uint8Array([0x50, 0x4b, 3, 4, 0, 0])]) {
    const { layout, refusal } = await inspectFills(sourceOf(content), {});
    expect(refusal).toMatch(/\w/);
    expect(layout.columns).toEqual([]);
  }
});

test("amounts in quotes, with thousands marks, do not hide the commas between the columns", async () => {
  const text = [
    "ISIN,Description,Nominal,Clean Price,Market Value (GBP)",
    'GB0000000001,UKT 4 1/2 07/06/2028,"10,000,000",100.35,"10,035,000"',
    'GB0000000002,UKT 1.25% 31/07/2051,"30,000,000",42.1,"12,630,000"',
    ',Cash GBP,"2,000,000",,"2,000,000"',
  ].join("\n");
  const { layout, read } = await inspectHoldings(sourceOf(text), {});
  expect(layout.columns).toHaveLength(5);
  expect(read?.positions).toMatchObject([{ type: "cash", amount: 2e6 }]);
  const reason = "it has no maturity";
  expect(read?.leftOut).toMatchObject([
    { face: 1e7, reason },
    { face: 3e7, reason },
  ]);
});
