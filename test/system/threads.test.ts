// Work that is spread over threads gives what one thread gives.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { openPool } from "../../infra/workers/pool.ts";
import { DEFAULT_REFIT } from "../../shared/rates/estimation/settings.ts";
import { refittedInputs } from "../../shared/rates/portfolio/refitted-inputs.ts";
import { InputError } from "../../shared/util/errors.ts";
import { file, ROOT } from "../support/cli.ts";
import { zeros } from "../support/curves.ts";

const BUILT_TASKS = pathToFileURL(join(ROOT, "dist/infra/workers/tasks.js")).href;
const REQUEST = { model: "ret-dcs-garch", days: zeros(320), settings: DEFAULT_REFIT };

async function streamed(filename: string, request: any) {
  const pool = openPool(1, filename);
  const parts = [];
  try {
    for await (const part of pool.stream("refittedInputs", request)) parts.push(part);
  } finally {
    await pool.close();
  }
  return parts;
}

test("a worker streams the refitted inputs that the main thread computes", async () => {
  const parts = await streamed(BUILT_TASKS, REQUEST);
  expect(parts).toEqual([...refittedInputs(REQUEST)]);
  expect(parts.flat().at(-1)).toHaveProperty("decay");
});

test("a stream ends with the error of a worker that refuses its input, or crashes", async () => {
  await expect(streamed(BUILT_TASKS, { ...REQUEST, model: "none" })).rejects.toThrow(InputError);
  const crashes = file("worker.mjs", "export default () => process.exit(1);");
  await expect(streamed(crashes, REQUEST)).rejects.toThrow("exited");
});
