import { expect, test } from "vitest";
import { loadConfig } from "../../../../services/cli/input/config.ts";
import { configParts } from "../../../../shared/pipeline/health/config-parts.ts";
import { file } from "../../../support/cli.ts";

const SERVICES = ["ingest", "filter", "estimator", "hedger", "alerter", "api"];
const HOLDINGS_TEXT = "id,coupon,maturity,face\nlong,1.25,2040-05-15,2000000\n";

/** Each call puts the files in new folders. */
function settings(holdings = HOLDINGS_TEXT) {
  const liabilities = [{ file: file("flows.csv", "tenor,amount\n10,1000\n") }];
  return {
    curves: [{ id: "a", tenors: [1, 5, 10] }],
    books: [
      { id: "fund", curve: "a", holdings: file("holdings.csv", holdings), liabilities },
      { id: "b", curve: "a", liability: 30, instruments: [5, 10] },
    ],
    sinks: [{ type: "webhook", url: "http://127.0.0.1:1/", secret: "one" }],
  };
}

async function differingParts(other: object) {
  const partsOf = async (content: object) =>
    configParts(await loadConfig({ config: file("c.json", content) }), SERVICES);
  const [ours, theirs] = await Promise.all([partsOf(settings()), partsOf(other)]);
  return Object.keys(ours).filter((part) => ours[part] !== theirs[part]);
}

test("secrets, addresses, paths, feeds, timing and order make no difference", async () => {
  const { curves, books } = settings();
  const other = {
    dataDir: "elsewhere",
    api: { port: 9, writeToken: "0123456789abcdef" },
    estimator: { threads: 3 },
    health: { stallSeconds: 1 },
    curves: [
      { id: "fed", feed: "us-treasury" },
      { ...curves[0], files: ["days.csv"] },
    ],
    books: books.toReversed(),
    sinks: [{ type: "webhook", url: "http://127.0.0.1:2/", secret: "two" }],
  };
  expect(await differingParts(other)).toEqual([]);
});

test.each([
  ["curves", { defaults: { models: ["kf-ns"] } }],
  ["curves", { curves: [{ id: "a", tenors: [1, 5] }] }],
  ["reading", { curves: [{ id: "a", tenors: [1, 5, 10], read: { unit: "decimal" } }] }],
  ["alerts", { defaults: { alerts: { shock: { perYear: 9 } } } }],
  ["sinks", { sinks: [] }],
  ["books", settings(HOLDINGS_TEXT.replace("2000000", "200000"))],
])("a change of the %s counts, and for that part alone", async (part, change) => {
  expect(await differingParts({ ...settings(), ...change })).toEqual([part]);
});
