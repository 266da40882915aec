import fc from "fast-check";
import { expect, test } from "vitest";
import { packBlocks, unpackBlock } from "../../../../../infra/redis/packing/block.ts";
import type { Row } from "../../../../../shared/pipeline/ports/ports.ts";
import { ParsedRow } from "../../../../../shared/pipeline/store/parsed-row.ts";
import { sortableNumber } from "../../../../../shared/pipeline/store/table.ts";
import { fit } from "../../../../../shared/rates/estimation/fit.ts";
import { filterDays } from "../../../../../shared/rates/models/filter.ts";
import { zeros } from "../../../../support/curves.ts";

const RUNS = { seed: 1, numRuns: 300 };

const parsedRows = (values: readonly unknown[]) => values.map((value, i) => new ParsedRow(sortableNumber(i), value));
const asTexts = (rows: readonly Row[]) => rows.map(({ key, value }) => [key, value]);

function expectSameAfterPacking(rows: readonly Row[]) {
  const blocks = packBlocks(rows);
  expect(asTexts(blocks.flatMap(({ bytes }) => [...unpackBlock(bytes)]))).toEqual(asTexts(rows));
  return blocks;
}

const anyNumber = fc.oneof(
  fc.double(),
  fc.integer().map((units) => units / 100),
  fc.constantFrom(0, -0, 999.999999, -999.999999, 1e-6, 0.1 + 0.2, 2 ** 53),
);

/** Few keys and few scalars, so that a row often has something in common with the one before. */
const { value: anyValue } = fc.letrec((tie) => ({
  value: fc.oneof(
    { depthSize: "medium" },
    fc.constantFrom(null, true, false, "0123456789ab", "0123456789AB", "2024-01-02", "2024-01-03", "é", "éa", "\ud800"),
    anyNumber,
    fc.string({ unit: "binary" }),
    fc.array(fc.option(anyNumber)),
    fc.tuple(anyNumber, anyNumber, anyNumber).map(([a, b, c]) => [
      [a, b],
      [b, c],
    ]),
    fc.constantFrom(
      new Date(0),
      Float64Array.of(1.5),
      { toJSON: () => 1.1 },
      [undefined],
      JSON.parse('{"__proto__":1}'),
    ),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(
      fc.constantFrom("a", "b", "2", "1", "constructor", "日"),
      fc.option(tie("value"), { nil: undefined }),
    ),
  ),
}));

test("any values read back as the JSON that they would have had", () => {
  const property = fc.property(fc.array(anyValue, { minLength: 1, size: "medium" }), (values) => {
    expectSameAfterPacking(parsedRows(values));
    expectSameAfterPacking(parsedRows(values).map(({ key, value }) => ({ key, value })));
  });
  fc.assert(property, RUNS);
});

test("a text is kept as it is, even if JSON would write its value in another way", () => {
  const texts = ["", "no JSON", "1.0", "-0", '{"a": 1}', '{"b":1,"1":2}', '{"a":1}', "1e999", '"\\u0041"', '{"a":1}'];
  expectSameAfterPacking(texts.map((value, i) => ({ key: `日${i}`, value })));
});

test("a state reads back exactly, whatever its curve has to do with its factors", () => {
  const numbers = (length: number) => fc.array(anyNumber, { minLength: length, maxLength: length });
  const covariance = fc.constantFrom(0, 3, 4).chain((size) => fc.tuple(...Array(size).fill(numbers(size))));
  const lists = { tenors: numbers(2), fitted: numbers(2), uncertainty: numbers(2), residuals: numbers(2) };
  const state = fc.record({ factors: numbers(3), decays: numbers(1), covariance, ...lists }, { noNullPrototype: true });
  const property = fc.property(fc.array(state, { minLength: 1 }), (states) => {
    expectSameAfterPacking(parsedRows(states));
  });
  fc.assert(property, RUNS);
});

test.each(["ekf-ns", "gas-t-1tv"])("the states of %s take a fifth of their JSON, in blocks of 16 kB", (model) => {
  const days = zeros(200);
  const rows = parsedRows(filterDays(fit(model, days, { effort: "quick" }), days).days);
  const sizes = expectSameAfterPacking(rows).map(({ bytes }) => bytes.length);

  const sum = (lengths: number[]) => lengths.reduce((a, b) => a + b);
  expect(sum(sizes)).toBeLessThan(0.22 * sum(rows.map(({ value }) => value.length)));
  expect(Math.max(...sizes)).toBeLessThan(2 ** 14);
});

test("a row larger than a block has one to itself, and a block that is cut short is an error", () => {
  const blocks = expectSameAfterPacking(parsedRows([1, "x".repeat(100_000), 2]));
  expect(blocks.map(({ lastKey }) => Number(lastKey))).toEqual([0, 1, 2]);
  expect(() => [...unpackBlock(blocks[1].bytes.subarray(0, -1))]).toThrow("cut short");
});
