import { expect, test } from "vitest";
import { readContent } from "../../../support/loaders.ts";

test("a publisher's order of dates does not turn three days into three months", async () => {
  const text = "Date,1 Mo,2 Yr\n05/10/2016,1.1,1.8\n06/10/2016,1.2,1.8\n07/10/2016,1.3,1.8\n";
  await expect(readContent(text)).rejects.toThrow("--date-format");
});
