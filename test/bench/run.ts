// npm run bench -- [FOLDER] [name of a benchmark ...]
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import startServers from "../support/servers/setup.ts";

const ON_REAL_DATA = ["kernel", "optima", "commands", "bonds", "api"];
const ON_SERVERS = ["stream", "memory", "scale"];
const BENCHMARKS = [...ON_REAL_DATA, "reading", "demo", ...ON_SERVERS];

const words = process.argv.slice(2);
const named = BENCHMARKS.filter((name) => words.includes(name));
const folder = words.find((word) => !BENCHMARKS.includes(word)) ?? "../shared";
// The benchmarks read this as they are imported, so they are imported below.
process.env.VALIDATION_FOLDER = resolve(folder);

let stopServers: (() => unknown) | undefined;
for (const name of named.length > 0 ? named : BENCHMARKS) {
  console.log(`\n## ${name}`);
  if (ON_REAL_DATA.includes(name) && !existsSync(resolve(folder, "data"))) {
    console.log(`Skipped: ${folder} has no data folder. See docs/validation.md.`);
    continue;
  }
  if (ON_SERVERS.includes(name)) stopServers ??= await startServers();

  const benchmark = await import(`./${name}.ts`);
  await benchmark.run();
}
await stopServers?.();
process.exit(0);
