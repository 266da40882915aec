import * as SheetJs from "@e965/xlsx";
import { unzipSync, zipSync } from "fflate";
import { afterEach, expect, test, vi } from "vitest";
import { bytes } from "../../../../support/curves.ts";
import { fixture, gridIn, gridsIn, linesOf, rowsIn, rowsOf } from "../../../../support/grids.ts";
import { panelIn } from "../../../../support/loaders.ts";
import { workbook } from "../../../../support/workbook.ts";

const WRITTEN = ["Échéance,2Y,10Y", "2025-03-13,4.01,4.31%", "2025-03-14,4.02", "2025-03-17,4.035,4.123456%"];
const TABLE = [
  ["date", "2Y"],
  ["2025-03-13", 4.01],
];
const FIRST_SHEET = "xl/worksheets/sheet0.xml";

function edited(zip: Uint8Array, path: string, edit: (xml: string) => string) {
  const parts = unzipSync(zip);
  return zipSync({ ...parts, [path]: bytes(edit(Buffer.from(parts[path]).toString())) });
}

function written(sheet: SheetJs.WorkSheet, bookType: SheetJs.BookType): Uint8Array {
  return SheetJs.write(SheetJs.utils.book_new(sheet, "spot"), { type: "buffer", bookType });
}

afterEach(() => vi.unstubAllEnvs());

test.each([
  "openpyxl.xlsx",
  "openpyxl-1904.xlsx",
  "xlwt.xls",
  "xlwt-1904.xls",
  "libreoffice.xls",
  "libreoffice.xlsx",
  "libreoffice.ods",
  "excel-2003.xml",
])("%s gives its dates and percentages in any time zone", async (name) => {
  for (const zone of ["Pacific/Kiritimati", "America/Los_Angeles"]) {
    vi.stubEnv("TZ", zone);
    const grid = await gridIn(fixture(`formats/${name}`));
    expect(linesOf(grid)).toEqual(WRITTEN);
    expect([grid.name, grid.place(1, 2)]).toEqual(['f, sheet "spot"', "cell C2"]);
  }
});

test.each(["xlsb", "biff5", "biff2"] as const)("a workbook in %s is read", async (bookType) => {
  expect(await rowsIn(written(SheetJs.utils.aoa_to_sheet(TABLE), bookType))).toEqual(TABLE);
});

test("a format decides what a number is, and merged cells keep their text in the first", async () => {
  const numbers = [
    [0.0425, "0.0%;[Red]-0.0%"],
    [4.25, '0.00"%"'],
    [4.25, '0.00" days"'],
    [45_729.999_999_999, "d-mmm-yy"],
    [0.5, "h:mm"],
  ].map(([v, z]) => ({ t: "n", v, z }));
  const sheet = SheetJs.utils.aoa_to_sheet([["Title"], [...numbers, { t: "e", v: 42 }, true]]);
  sheet["!merges"] = [SheetJs.utils.decode_range("A1:C1")];
  expect(await rowsIn(written(sheet, "xlsx"))).toEqual([
    ["Title"],
    ["4.25%", "4.25%", 4.25, "2025-03-14", 0.5, "#N/A", "true"],
  ]);
});

test("cells need no references", async () => {
  const { dates, rates } = await panelIn(fixture("inputs/cells-without-references.xlsx"));
  expect([dates, rates[1]]).toEqual([
    ["2025-03-13", "2025-03-14"],
    [8.8, 10.5, 13.2],
  ]);
});

test.each<[string, (xml: string) => string]>([
  ["namespace prefixes", (xml) => xml.replace(/<(\/?)/g, "<$1x:").replace("xmlns=", "xmlns:x=")],
  ["a dimension that is too small", (xml) => xml.replace("<sheetData>", '<dimension ref="A1"/>$&')],
  ["line breaks between its tags", (xml) => xml.replaceAll("><", ">\n  <")],
])("a sheet with %s is read", async (_, edit) => {
  expect(await rowsIn(edited(workbook({ spot: TABLE }), FIRST_SHEET, edit))).toEqual(TABLE);
});

test.each<[string, (xml: string) => string]>([
  ["damaged or cut off", (xml) => xml.slice(0, -30)],
  ["damaged or cut off", (xml) => xml.replace('<c r="B2"', '$& t="s"')],
  ["over the limit of 5000000 rows", (xml) => xml.replace('"B2"', '"B6000000"')],
  [
    "over the limit of 2000000 cells",
    (xml) => xml.replace("<row", `${'<row><c r="XFD1"><v>1</v></c></row>'.repeat(1000)}$&`),
  ],
])("a sheet that is %s does not stop the others", async (fault, edit) => {
  const [broken, sound] = await gridsIn(edited(workbook({ notes: TABLE, spot: TABLE }), FIRST_SHEET, edit));
  expect([broken.sheet, broken.rowCount]).toEqual(["notes", 0]);
  expect(broken.fault).toMatch(new RegExp(`^f, sheet "notes": .*${fault}`));
  expect([sound.fault, rowsOf(sound)]).toEqual([undefined, TABLE]);
});

test("OpenDocument's repeated cells are counted before they are made", async () => {
  const repeat = (xml: string) => xml.replace("<table:table-row ", '$&table:number-rows-repeated="900000" ');
  await expect(gridIn(edited(fixture("formats/libreoffice.ods"), "content.xml", repeat))).rejects.toThrow(
    "over the limit",
  );
});

test("an .xls file whose directory runs in a circle is refused", async () => {
  const file = Buffer.from(fixture("formats/xlwt.xls"));
  const directory = 512 * (file.readInt32LE(48) + 1);
  // The second and third entries become each other's child.
  file.writeInt32LE(2, directory + 128 + 76);
  file.writeInt32LE(1, directory + 256 + 76);
  await expect(gridIn(file)).rejects.toThrow("f: the workbook cannot be read");
});

test("a table in HTML is read as it is written, and a page without one is refused", async () => {
  const table =
    "<table><tr><th>Día</th><th>2Y</th><th>5Y</th></tr>\n<tr><td>03/04/2025</td><td>4,01</td><td><b>4,5</b>&nbsp;</td></tr></table>";
  for (const page of [table, `<html><head><style>td { a: b; }</style></head><body>${table}</body></html>`]) {
    expect(linesOf(await gridIn(page)).map((line) => line.trim())).toEqual(["Día,2Y,5Y", "03/04/2025,4,01,4,5"]);
  }
  const layout = "<html><table><tr><td>Error</td><td>404</td></tr><tr><td>Home</td></tr></table></html>";
  await expect(gridIn(layout)).rejects.toThrow("this is a web page");
});
