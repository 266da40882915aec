import { seededRandom } from "../../../shared/math/random.ts";

export type Draws = ReturnType<typeof seededDraws>;

/** The random choices that a layout is made of. The same seed gives the same choices. */
export function seededDraws(seed: number) {
  const { uniform, normal } = seededRandom(seed);
  /** Both ends are inclusive. */
  const integer = (least: number, most: number) => least + Math.floor(uniform() * (most - least + 1));
  const shuffled = <T>(items: readonly T[]): T[] =>
    items
      .map((item) => ({ item, rank: uniform() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item);
  return {
    normal,
    integer,
    shuffled,
    between: (least: number, most: number) => least + uniform() * (most - least),
    chance: (probability: number) => uniform() < probability,
    oneOf: <T>(items: readonly T[]): T => items[integer(0, items.length - 1)] as T,
    /** Up to `most` of the items, in a random order. */
    someOf: <T>(items: readonly T[], most: number): T[] => shuffled(items).slice(0, integer(0, most)),
  };
}
