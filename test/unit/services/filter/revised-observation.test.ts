import { expect, test } from "vitest";
import { revisedObservation } from "../../../../services/filter/revised-observation.ts";

test.each([undefined, { at: 5, partition: 1 }])(
  "a new day is the same whatever its tenors' order, sent %j",
  (stamp) => {
    const textOf = (quotes: [number, number][]) =>
      JSON.stringify(revisedObservation(undefined, { date: "2024-01-02", quotes: new Map(quotes), load: "l", stamp }));
    const ascending: [number, number][] = [0.25, 2, 10].map((tenor) => [tenor, 4 + tenor / 100]);
    expect(textOf(ascending)).toBe(textOf(ascending.toReversed()));
  },
);
