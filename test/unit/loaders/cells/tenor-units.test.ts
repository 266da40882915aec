import { expect, test } from "vitest";
import { readContent } from "../../../support/loaders.ts";

test("2, 6 and 12 may be months", async () => {
  const text = "Date,2,6,12\n2024-01-02,1.5,1.6,1.7\n";
  await expect(readContent(text)).rejects.toThrow("--tenor-unit");
});
