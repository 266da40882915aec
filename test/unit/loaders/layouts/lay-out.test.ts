import { expect, test } from "vitest";
import { readContent } from "../../../support/loaders.ts";

test("a series whose tenor is not understood is not passed over beside others", async () => {
  const text = "M6,,Y2,\nDate,Last,Date,Last\n2024-01-02,1.2,2024-01-02,1.5\n2024-01-03,1.3,2024-01-03,1.6\n";
  await expect(readContent(text)).rejects.toThrow('--columns "#4=');
});
