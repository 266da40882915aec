import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/cli.ts";
import { CACHE } from "../support/servers/binaries.ts";

/** The path of a Python that has this package. */
export function pythonWith(packageName: string) {
  const python = join(CACHE, packageName, "bin/python");
  if (!existsSync(python)) execFileSync("python3", ["-m", "venv", join(CACHE, packageName)]);
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", packageName]);
  return python;
}

/** Runs a script of this folder with the one package that it needs. JSON goes in and comes out. */
export function runPeer(script: string, packageName: string, given: object) {
  const python = pythonWith(packageName);
  const input = JSON.stringify(given);
  return JSON.parse(execFileSync(python, [join(ROOT, "test/bench", script)], { input, encoding: "utf8" }));
}
