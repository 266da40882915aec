// A client of Compose 2 or later. It needs no Docker engine to read a file.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { cached, debianPackage } from "./servers/binaries.ts";

export const COMPOSE_ADVICE = "these tests need Docker Compose 2 or later. Install it, or micromamba to fetch it.";

/** The first version, written in Python, calls itself docker-compose. */
function isCurrent([command, ...args]: string[]): boolean {
  const { stdout } = spawnSync(command, [...args, "version"], { encoding: "utf8" });
  return /^Docker Compose version/.test(stdout ?? "");
}

function fromCondaForge(): string[] | undefined {
  if (spawnSync("micromamba", ["--version"]).status !== 0) return undefined;
  const folder = cached("compose", (partial) => {
    execFileSync("micromamba", [
      "create",
      "-y",
      "-q",
      "-p",
      join(partial, "env"),
      "-c",
      "conda-forge",
      "docker-compose",
    ]);
  });
  return folder ? [join(folder, "env/bin/docker-compose")] : undefined;
}

/** Debian has a current one from its release 13 on. */
function fromDebian(): string[] | undefined {
  const root = debianPackage("docker-compose");
  const places = ["usr/libexec/docker/cli-plugins", "usr/bin"];
  return root ? places.map((place) => [join(root, place, "docker-compose")]).find(isCurrent) : undefined;
}

/** The command and its first arguments. */
export function composeClient(): string[] | undefined {
  return [["docker", "compose"], ["docker-compose"]].find(isCurrent) ?? fromCondaForge() ?? fromDebian();
}
