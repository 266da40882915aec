import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonWriter } from "../../../../infra/kafka/json-bytes.ts";
import { seededRandom } from "../../../../shared/math/random.ts";

const writer = new JsonWriter();
const isAsStringify = (value: unknown) => writer.bytesOf(value).toString() === JSON.stringify(value);

/** The float, and the next on either side. */
function withNeighbours(x: number): number[] {
  const [bits] = new BigInt64Array(Float64Array.of(x).buffer);
  return [...new Float64Array(BigInt64Array.of(bits - 1n, bits, bits + 1n).buffer)];
}

test("a number has the digits that JSON gives it, whatever its size and however many it needs", () => {
  const random = seededRandom(1);
  const wrong = [];
  for (let i = 0; i < 50_000; i++) {
    const x = (random.uniform() - 0.5) * 10 ** (26 * random.uniform() - 8);
    const short = Number(x.toPrecision(1 + (i % 17)));
    // These end in a 5, and so lie midway between two shorter decimals.
    const dyadic = [Math.fround(x), Math.round(x * 4096) / 4096];
    wrong.push(...[x, ...withNeighbours(short), ...dyadic].filter((value) => !isAsStringify(value)));
  }
  expect(wrong).toEqual([]);
});

test("so have the powers of two and of ten, their neighbours, and what is no finite number", () => {
  const powers = Array.from({ length: 160 }, (_, i) => [2 ** (i - 80), Number(`1e${i - 80}`)]).flat();
  const odd = [0, -0, Number.NaN, Number.NEGATIVE_INFINITY, Number.MIN_VALUE, -Number.MAX_VALUE];
  expect([...powers.flatMap(withNeighbours), ...odd].filter((value) => !isAsStringify(value))).toEqual([]);
});

test("any value has the bytes of its JSON", () => {
  const leaf = fc.oneof(fc.double(), fc.string({ unit: "binary" }), fc.string(), fc.constant("\ud800"), fc.date());
  const values = fc.anything({ values: [leaf, fc.constantFrom(undefined, null, true)], key: fc.string() });
  fc.assert(
    fc.property(values, (value) => isAsStringify({ value })),
    { seed: 1, numRuns: 2000 },
  );
});

test("a value's bytes stay as they are, though later ones fill the buffer or are larger than it", () => {
  const values = [10, 3000, 3000, 50_000, 1].map((length) => Array.from({ length }, (_, i) => -i / 7));
  const written = values.map((value) => writer.bytesOf(value));
  expect(written.map(String)).toEqual(values.map((value) => JSON.stringify(value)));
});
