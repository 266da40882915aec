import { expect, test } from "vitest";
import { lruCache } from "../../../shared/util/cache.ts";

test("the result that was asked for longest ago is dropped first", () => {
  const cached = lruCache<string>(2);
  const built: string[] = [];
  for (const key of ["a", "b", "a", "c", "a", "b"]) {
    cached(key, () => {
      built.push(key);
      return key;
    });
  }
  expect(built).toEqual(["a", "b", "c", "b"]);
});
