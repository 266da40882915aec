// Kafka's jars, Redis and Chromium for machines without a Docker engine, kept in an ignored cache folder.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../cli.ts";

export const CACHE = process.env.TEST_CACHE ?? join(ROOT, ".cache");
const runs = (command: string, ...args: string[]) => spawnSync(command, args).status === 0;

/** A folder that is either whole or absent. */
function cached(name: string, make: (folder: string) => void): string | undefined {
  const folder = join(CACHE, name);
  const partial = join(CACHE, `${name}-${process.pid}`);
  if (existsSync(folder)) return folder;
  try {
    mkdirSync(partial, { recursive: true });
    make(partial);
    renameSync(partial, folder);
    return folder;
  } catch (error) {
    console.warn(`Could not fetch ${name}: ${(error as Error).message.split("\n")[0]}`);
    rmSync(partial, { recursive: true, force: true });
    return existsSync(folder) ? folder : undefined;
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

/** Unpacks the packages, and whatever they need that this machine lacks. Apt keeps its lists there, so needs no root. */
function unpackInto(folder: string, packages: string[]): void {
  mkdirSync(join(folder, "lists/partial"), { recursive: true });
  const settings = [`Dir::State::Lists=${folder}/lists`, `Dir::Cache=${folder}/lists`, "Debug::NoLocking=1"];
  const options = settings.flatMap((setting) => ["-o", setting]);
  const apt = (...args: string[]) =>
    execFileSync("apt-get", [...options, ...args], { cwd: folder, encoding: "utf8", stdio: "pipe" });

  apt("update");
  const plan = apt("--simulate", "install", "--no-install-recommends", ...packages);
  const needed = Array.from(plan.matchAll(/^Inst (\S+)/gm), ([, name]) => name);
  apt("download", ...new Set([...packages, ...needed]));

  const archives = readdirSync(folder).filter((entry) => entry.endsWith(".deb"));
  for (const archive of archives) execFileSync("dpkg", ["-x", archive, "."], { cwd: folder });
}

function libraryPathIn(root: string): string {
  const parents = [join(root, "usr/lib"), join(root, "lib")].filter((parent) => existsSync(parent));
  const folders = parents.flatMap((parent) => readdirSync(parent).map((entry) => join(parent, entry)));
  return folders.flatMap((folder) => [folder, join(folder, "pulseaudio")]).join(":");
}

/** Debian packages that are not installed: their folder, and the environment in which their programs run. */
function debian(name: string, packages: string[]) {
  if (!runs("apt-get", "--version")) return undefined;
  const root = cached(name, (folder) => unpackInto(folder, packages));
  if (!root) return undefined;

  const env = { ...process.env, LD_LIBRARY_PATH: libraryPathIn(root) } as Record<string, string>;
  return { root, env };
}

export function redisBinary(): { command: string; env?: Record<string, string> } | undefined {
  if (runs("redis-server", "--version")) return { command: "redis-server" };
  const unpacked = debian("redis", ["redis-server", "redis-tools"]);
  return unpacked && { command: join(unpacked.root, "usr/bin/redis-server"), env: unpacked.env };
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
