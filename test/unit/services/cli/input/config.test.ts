import { expect, test } from "vitest";
import { loadConfig } from "../../../../../services/cli/input/config.ts";
import { file } from "../../../../support/cli.ts";

test.each([
  ["curves:\n  - id: a\n    refit: { windw: 500 }", 'curves[0].refit has no key "windw". Did you mean "window"?'],
  ["curves:\n  - id: a\n    feed: { source: ecb, pol: x }", 'Did you mean "poll"?'],
  ["defaults: { models: [gas-t-1t] }", 'Did you mean "gas-t-1tv"?'],
  ["curves: [{ id: a }, { id: a }]", "two curves"],
  ["estimator: { sweep: weekly }", "not a cron expression"],
  [`sinks: [{ type: slack, url: '\${NOT_SET}' }]`, "NOT_SET is not set"],
  ["api: { publicUrl: rates.example.com }", "starts with http:// or https://"],
  ["api: { publicUrl: 'https://ann:secret@example.com/' }", "only a host and a path"],
  ["api: { publicUrl: 'https://example.com/#/curve' }", "only a host and a path"],
  ["curves: [", "Mend the YAML"],
])("a configuration is refused: %j", async (text, fault) => {
  await expect(loadConfig({ config: file("tenorline.yaml", text) })).rejects.toThrow(fault);
});

test("a configuration with old Mac line ends is not one long comment", async () => {
  const { curves } = await loadConfig({ config: file("tenorline.yaml", "# note\rcurves:\r  - id: a\r") });
  expect(curves).toMatchObject([{ id: "a" }]);
});

test("amounts may be grouped by no-break spaces", async () => {
  const holdings = file("held.csv", "instrument;face\n10Y;1\u00a0250\u00a0000,50\n5Y;-300\u00a0000,25");
  const book = { id: "b", liability: "30Y", instruments: ["5Y", "10Y"], holdings };
  const { books } = await loadConfig({ config: file("config.json", { books: [book] }) });
  expect(books[0].holdings).toEqual([
    { instrument: "10Y", face: 1_250_000.5 },
    { instrument: "5Y", face: -300_000.25 },
  ]);
});
