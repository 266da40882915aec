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
    execFileSync("mvn", [
      "-B",
      "-q",
      "-f",
      join(ROOT, "test/support/servers/pom.xml"),
      goal,
      "-DincludeScope=runtime",
      `-DoutputDirectory=${folder}`,
    ]);
  });
}

/** Unpacks Debian packages without installing them. Package lists are fetched into the folder, so no root is needed. */
function debian(name: string, packages: (apt: (...args: string[]) => string) => string[]) {
  if (!runs("apt-get", "--version")) return undefined;
  const root = cached(name, (folder) => {
    mkdirSync(join(folder, "lists/partial"), { recursive: true });
    const options = [
      "-o",
      `Dir::State::Lists=${folder}/lists`,
      "-o",
      `Dir::Cache=${folder}/lists`,
      "-o",
      "Debug::NoLocking=1",
    ];
    const apt = (...args: string[]) =>
      execFileSync("apt-get", [...options, ...args], { cwd: folder, encoding: "utf8", stdio: "pipe" });
    apt("update");
    apt("download", ...packages(apt));
    for (const file of readdirSync(folder).filter((entry) => entry.endsWith(".deb"))) {
      execFileSync("dpkg", ["-x", file, "."], { cwd: folder });
    }
  });
  if (!root) return undefined;
  const libraries = ["usr/lib", "lib"].flatMap((lib) =>
    existsSync(join(root, lib)) ? readdirSync(join(root, lib)).map((entry) => join(root, lib, entry)) : [],
  );
  return {
    root,
    env: {
      ...process.env,
      LD_LIBRARY_PATH: libraries.flatMap((path) => [path, join(path, "pulseaudio")]).join(":"),
    } as Record<string, string>,
  };
}

/** A package, and whatever it needs that this machine lacks. */
const withNeeds =
  (...names: string[]) =>
  (apt: (...args: string[]) => string) => [
    ...new Set([
      ...names,
      ...Array.from(
        apt("-s", "install", "--no-install-recommends", ...names).matchAll(/^Inst (\S+)/gm),
        (match) => match[1],
      ),
    ]),
  ];

export function redisBinary(): { command: string; env?: Record<string, string> } | undefined {
  if (runs("redis-server", "--version")) return { command: "redis-server" };
  const unpacked = debian("redis", withNeeds("redis-server", "redis-tools"));
  return unpacked && { command: join(unpacked.root, "usr/bin/redis-server"), env: unpacked.env };
}

export function unpackedChromium() {
  const unpacked = debian("chromium", withNeeds("chromium", "fonts-dejavu-core"));
  return unpacked && { executablePath: join(unpacked.root, "usr/lib/chromium/chromium"), env: unpacked.env };
}

/** Whether a suite that needs something can run. Without it the suite is skipped, and under CI it fails. */
export function available(found: unknown, advice: string): boolean {
  if (found) return true;
  if (process.env.CI === "true") throw new Error(advice);
  console.warn(`Skipped: ${advice}`);
  return false;
}
