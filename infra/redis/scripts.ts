// The Lua scripts. Each documents its arguments and its reply.
import { readFileSync } from "node:fs";
import type { Client } from "./checks.ts";

/** For each script, the files of functions that are put before it. */
const SCRIPTS = {
  head: ["scope"],
  commit: ["scope", "entries", "replacements"],
  "clear-outbox": ["scope"],
  range: [],
  "packed-range": ["entries"],
  "packed-get": ["entries"],
  repack: ["scope", "entries", "replacements"],
  drop: ["scope"],
} as const;

type Script = keyof typeof SCRIPTS;
export type ScriptArgument = string | number | Buffer;

/** ioredis adds two methods to the client for each script. The second leaves the texts of the reply as bytes. */
type ScriptMethods = Record<`tenorline-${Script}${"" | "Buffer"}`, (...args: unknown[]) => Promise<unknown>>;

const sourceOf = (name: string) => readFileSync(new URL(`./lua/${name}.lua`, import.meta.url), "utf8");

export function defineScripts(client: Client): void {
  for (const [name, included] of Object.entries(SCRIPTS)) {
    client.defineCommand(`tenorline-${name}`, { lua: [...included, name].map(sourceOf).join("\n") });
  }
}

export type RunScript = <Reply>(
  script: Script | `${Script}Buffer`,
  keys: readonly string[],
  args: readonly ScriptArgument[],
) => Promise<Reply>;

export function runScript<Reply>(client: Client, ...[script, keys, args]: Parameters<RunScript>): Promise<Reply> {
  return (client as unknown as ScriptMethods)[`tenorline-${script}`](keys.length, keys, args) as Promise<Reply>;
}
