import { describe, expect, test } from "vitest";
import type { ReadOptions } from "../../../shared/loaders/options.ts";
import { outcomeOf } from "../../support/layouts/outcome.ts";
import { type RandomFile, randomFile, SHAPE_NAMES, type ShapeName } from "../../support/layouts/random-file.ts";

const SEEDS = [...Array(40).keys()];

/** The share that must be read with no options. Two markets always take a question, and so do many decoys. */
const LEAST_READ: Record<ShapeName, number> = {
  wide: 0.55,
  "two markets": 0,
  "grouped headings": 0.1,
  "codes with a legend": 0.55,
  stacked: 0.55,
  "side by side": 0.5,
  "one tenor": 0.65,
  vintages: 0.75,
  long: 0.55,
  "long with two curves": 0.05,
  transposed: 0.5,
  "one day": 0.6,
};

/** Each file's outcome, with all that it takes to repeat a failure. */
function outcomesOf(files: readonly RandomFile[], optionsOf: (file: RandomFile) => ReadOptions) {
  return Promise.all(
    files.map(async (file) => {
      const options = optionsOf(file);
      return { ...(await outcomeOf(file, options)), name: file.name, text: file.text, options };
    }),
  );
}

describe.each(SHAPE_NAMES)("random curves among decoys: %s", (shape) => {
  const files = SEEDS.map((seed) => randomFile(shape, seed));

  test("each is read exactly, with every other number listed, or refused with a question", async () => {
    const fair = files.filter(({ isFair }) => isFair);
    const outcomes = await outcomesOf(fair, () => ({}));
    expect(outcomes.filter(({ verdict }) => verdict !== "read" && verdict !== "asked")).toEqual([]);

    const read = outcomes.filter(({ verdict }) => verdict === "read");
    expect(read.length / files.length).toBeGreaterThanOrEqual(LEAST_READ[shape]);
  });

  test("each is read exactly with the options that describe it", async () => {
    const outcomes = await outcomesOf(files, ({ options }) => options);
    expect(outcomes.filter(({ verdict }) => verdict !== "read")).toEqual([]);
  });
});

test.each([
  ["wide", 364],
  ["wide", 1099],
  ["grouped headings", 299],
  ["grouped headings", 1025],
  ["stacked", 1075],
  ["long", 1054],
] as const)("a rare case that was once misread or refused: %s, seed %d", async (shape, seed) => {
  const file = randomFile(shape, seed);
  expect((await outcomeOf(file, {})).verdict).toMatch(/^(read|asked)$/);
  expect((await outcomeOf(file, file.options)).verdict).toBe("read");
});
