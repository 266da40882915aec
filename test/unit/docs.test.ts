import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.ts";

const manual = readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md"));
const pages = ["README.md", ...manual.map((name) => `docs/${name}`)];

function pathsNamedIn(page: string) {
  const text = readFileSync(join(ROOT, page), "utf8");
  const matches = text.matchAll(/`((?:shared|infra|services|test)\/[\w./-]*)`/g);
  return [...matches].map(([, path]) => ({ page, path }));
}

test("every source path that the manual names exists", () => {
  const named = pages.flatMap(pathsNamedIn);
  expect(named.length).toBeGreaterThan(30);
  expect(named.filter(({ path }) => !existsSync(join(ROOT, path)))).toEqual([]);
});
