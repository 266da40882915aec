import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { fromStoredHead, toStoredHead } from "../../../../shared/pipeline/store/stored-curve-head.ts";
import { ROOT } from "../../../support/cli.ts";

const backup = gunzipSync(readFileSync(join(ROOT, "test/fixtures/format-1/backup.gz"))).toString();
const lines = backup
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));
const RELEASED = JSON.parse(lines.find(({ writer }) => writer === "filter").value);

const storedAgain = (stored: any) => JSON.parse(JSON.stringify(toStoredHead(fromStoredHead(stored))));

test("a head of format 1 is stored again as it was", () => {
  expect(storedAgain(RELEASED)).toStrictEqual(RELEASED);
});

test.each([
  { expecting: null, changedFrom: null, name: "current" },
  { expecting: "2024-03-19", changedFrom: null, name: "loading" },
  { expecting: "2024-03-19", changedFrom: "2024-03-12", name: "correcting" },
  { expecting: null, changedFrom: "2024-03-12", name: "rewind-due" },
])("the phase $name keeps its stored fields", ({ name, ...fields }) => {
  const stored = { ...RELEASED, ...fields };
  expect(fromStoredHead(stored).phase.name).toBe(name);
  expect(storedAgain(stored)).toStrictEqual(stored);
});

test("a rewound cursor stays apart from one that is warming up", () => {
  const date = "2024-03-11";
  const models = {
    rewound: { final: { date }, published: date },
    warmingUp: { final: { date, accepted: null }, published: date },
    waiting: {
      final: null,
      published: date,
      provisional: { date, accepted: null },
      waiting: { asOf: "2024-03-08", since: 1, reminders: 2 },
      fault: "too few tenors",
    },
  };
  const stored = { ...RELEASED, models };
  const head = fromStoredHead(stored);
  expect(head.models.rewound.final).toEqual({ kind: "rewound", date });
  expect(head.models.warmingUp.final).toEqual({ kind: "stepped", date, accepted: null, filter: null });
  expect(storedAgain(stored)).toStrictEqual(stored);
});
