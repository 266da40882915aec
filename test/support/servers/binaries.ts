// Kafka's jars and Debian's programs for machines without a Docker engine, kept in an ignored cache folder.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { ROOT } from "../cli.ts";

export const CACHE = process.env.TEST_CACHE ?? join(ROOT, ".cache");
const runs = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;

const DAY_MS = 86_400_000;

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

/** Saves a second download when another test worker has begun the same one. */
function waitForOtherWorkers(name: string): void {
  const prefix = `${name}.partial-`;
  const isUnderway = (entry: string) => entry.startsWith(prefix) && isAlive(Number(entry.slice(prefix.length)));
  const deadline = Date.now() + 180_000;
  while (readdirSync(CACHE).some(isUnderway) && Date.now() < deadline) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
}

/** A folder that is either whole or absent. Of two workers that make it at once, the first to finish wins. */
export function cached(name: string, make: (folder: string) => void): string | undefined {
  const folder = join(CACHE, name);
  const partial = join(CACHE, `${name}.partial-${process.pid}`);
  mkdirSync(CACHE, { recursive: true });
  waitForOtherWorkers(name);
  if (existsSync(folder)) return folder;
  try {
    mkdirSync(partial, { recursive: true });
    make(partial);
    renameSync(partial, folder);
    return folder;
  } catch (error) {
    rmSync(partial, { recursive: true, force: true });
    if (existsSync(folder)) return folder;
    console.warn(`Could not fetch ${name}: ${(error as Error).message.split("\n")[0]}`);
    return undefined;
  }
}

export function kafkaJars(): string | undefined {
  if (!runs("java", "-version")) return undefined;
  return cached("kafka", (folder) => {
    const goal = "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies";
    const pom = join(ROOT, "test/support/servers/pom.xml");
    execFileSync("mvn", ["-B", "-q", "-f", pom, goal, "-DincludeScope=runtime", `-DoutputDirectory=${folder}`]);
  });
}

/** Apt with package lists of our own, so that it needs no root. */
function apt(lists: string, cwd: string, ...args: string[]): string {
  const settings = [`Dir::State::Lists=${lists}`, `Dir::Cache=${cwd}`, "Debug::NoLocking=1"];
  const options = settings.flatMap((setting) => ["-o", setting]);
  return execFileSync("apt-get", [...options, ...args], { cwd, encoding: "utf8", stdio: "pipe" });
}

/** One update serves every package for a day. Older lists may name versions that the mirror has dropped. */
function aptLists(): string {
  const earlier = join(CACHE, "apt-lists");
  const made = statSync(earlier, { throwIfNoEntry: false })?.mtimeMs;
  if (made !== undefined && Date.now() - made > DAY_MS) rmSync(earlier, { recursive: true, force: true });

  const lists = cached("apt-lists", (folder) => {
    mkdirSync(join(folder, "partial"));
    apt(folder, folder, "update");
  });
  if (!lists) throw new Error("apt-get update failed");
  return lists;
}

/** Unpacks the packages, and those of their dependencies that match `wanted` and that this machine lacks. */
function unpackInto(folder: string, packages: string[], wanted: RegExp): void {
  const lists = aptLists();
  const plan = apt(lists, folder, "--simulate", "install", "--no-install-recommends", ...packages);
  const lacking = Array.from(plan.matchAll(/^Inst (\S+)/gm), ([, name]) => name);
  apt(lists, folder, "download", ...new Set([...packages, ...lacking.filter((name) => wanted.test(name))]));

  const archives = readdirSync(folder).filter((entry) => entry.endsWith(".deb"));
  for (const archive of archives) execFileSync("dpkg", ["-x", archive, "."], { cwd: folder });
  const leftovers = readdirSync(folder).filter((entry) => /\.(deb|bin)$/.test(entry));
  for (const leftover of leftovers) rmSync(join(folder, leftover));
}

function libraryPathIn(root: string): string {
  const parents = [join(root, "usr/lib"), join(root, "lib")].filter((parent) => existsSync(parent));
  const folders = parents.flatMap((parent) => readdirSync(parent).map((entry) => join(parent, entry)));
  return folders.flatMap((folder) => [folder, join(folder, "pulseaudio")]).join(":");
}

/** Debian packages that are not installed: their folder, and the environment in which their programs run. */
function debian(name: string, packages: string[], wanted = /./) {
  if (!runs("apt-get", "--version")) return undefined;
  const root = cached(name, (folder) => unpackInto(folder, packages, wanted));
  if (!root) return undefined;

  const env = { ...process.env, LD_LIBRARY_PATH: libraryPathIn(root) } as Record<string, string>;
  return { root, env };
}

export interface Program {
  command: string;
  env?: Record<string, string>;
}

const SHARED_LIBRARIES = /^lib(?!js-)/;

/**
 * A program from the PATH, or else from its Debian packages, unpacked in the cache with only the libraries they need.
 * For example `debianProgram("kcat")` or `debianProgram("promtool", ["prometheus"])`. Start it with its `env`.
 */
export function debianProgram(name: string, packages = [name]): Program | undefined {
  const onPath = (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, name)));
  if (onPath) return { command: name };

  const unpacked = debian(packages.join("+"), packages, SHARED_LIBRARIES);
  if (!unpacked) return undefined;
  const places = ["usr/bin", "usr/sbin", "bin"].map((folder) => join(unpacked.root, folder, name));
  const command = places.find((place) => existsSync(place));
  return command ? { command, env: unpacked.env } : undefined;
}

/** The folder into which a package is unpacked, with none of its dependencies. */
export const debianPackage = (name: string) => debian(name, [name], /^$/)?.root;

export function redisBinary(): Program | undefined {
  return debianProgram("redis-server", ["redis-server", "redis-tools"]);
}

export function unpackedChromium() {
  const unpacked = debian("chromium", ["chromium", "fonts-dejavu-core"]);
  return unpacked && { executablePath: join(unpacked.root, "usr/lib/chromium/chromium"), env: unpacked.env };
}

/** Whether a suite that needs something can run. Without it the suite is skipped, and under CI it fails. */
export function available(found: unknown, advice: string): boolean {
  if (found) return true;
  if (process.env.CI === "true") throw new Error(advice);
  console.warn(`Skipped: ${advice}`);
  return false;
}
