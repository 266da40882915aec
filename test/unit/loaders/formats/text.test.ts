import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { rowsIn } from "../../../support/grids.ts";

test.each([
  ["windows-1252", "Échéance à è ê ñ ¹"],
  ["windows-1251", "Дата"],
  ["windows-1250", "Dzień"],
  ["windows-1253", "Ημερομηνία"],
  ["windows-874", "วันที่"],
  ["big5", "日期"],
  ["gb18030", "日期"],
  ["shift_jis", "基準日"],
  ["euc-kr", "일자"],
  ["utf-32", "Дата"],
])("%s is told by its heading", async (encoding, heading) => {
  const [[first]] = await rowsIn(iconv.encode(`${heading},1Y\n2024-01-02,1.5`, encoding));
  expect(first).toBe(heading);
});

test.each(["utf8", "utf-16", "shift_jis"])("no character of a long text in %s is cut in two", async (encoding) => {
  const rows = await rowsIn(iconv.encode("基準日,10年,1\n".repeat(30_000), encoding));
  expect(new Set(rows.flat())).toEqual(new Set(["基準日", "10年", "1"]));
});
