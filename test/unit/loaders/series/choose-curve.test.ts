import { expect, test } from "vitest";
import { panelIn, readContent } from "../../../support/loaders.ts";

test.each([
  "date,USD 1Y,USD 2Y,EUR 1Y,EUR 2Y\n2024-01-02,5.1,5.2,3.1,3.2",
  ",USD,,EUR,\ndate,1Y,2Y,1Y,2Y\n2024-01-02,5.1,5.2,3.1,3.2",
  "date,currency,1Y,2Y\n2024-01-02,USD,5.1,5.2\n2024-01-02,EUR,3.1,3.2",
  "date,curve,tenor,rate\n2024-01-02,USD,1Y,5.1\n2024-01-02,USD,2Y,5.2\n2024-01-02,EUR,1Y,3.1\n2024-01-02,EUR,2Y,3.2",
])("two curves are listed, and one can be chosen: %j", async (text) => {
  await expect(readContent(text)).rejects.toThrow(/2 curves.*--select.*\n {2}1\. USD\n {2}2\. EUR/);
  expect((await panelIn(text, { select: "eur" })).rates).toEqual([[3.1, 3.2]]);
});
