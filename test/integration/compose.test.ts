// The compose file as the real client reads it. The engine is a local server that has no containers.
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { afterEach, describe, expect, test, vi } from "vitest";
import { accessCheck } from "../../services/api/access.ts";
import { loadConfig } from "../../services/cli/input/config.ts";
import { SERVICE_NAMES } from "../../services/cli/runtime/start/index.ts";
import { inheritedEnvironment, ROOT, scratch } from "../support/cli.ts";
import { COMPOSE_ADVICE, composeClient } from "../support/compose.ts";
import { serve } from "../support/http.ts";
import { available } from "../support/servers/binaries.ts";

/** With a name and no file, the client would not read the file at all. */
const PROJECT = ["--project-name", "tenorline-test", "--file", "docker-compose.yml"];

const client = composeClient();
const engine = await serve(({ url }, response) => {
  response.writeHead(200, { "content-type": "application/json", "api-version": "1.47" });
  response.end(/\/(containers\/json|images\/json|networks)(\?|$)/.test(url) ? "[]" : "{}");
});

/** A copy of the compose file in a new folder, with these files beside it. */
function project(files: Record<string, string> = {}) {
  const cwd = realpathSync(scratch());
  for (const name of ["docker-compose.yml", "tenorline.example.yaml"]) copyFileSync(join(ROOT, name), join(cwd, name));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }

  async function compose(args: string[], variables: Record<string, string> = {}) {
    const [command, ...first] = client!;
    const inherited = Object.entries(inheritedEnvironment()).filter(([name]) => !/^(DOCKER|COMPOSE)_/.test(name));
    const env = { ...Object.fromEntries(inherited), DOCKER_HOST: engine.url.replace("http", "tcp"), ...variables };
    const { stdout } = await promisify(execFile)(command, [...first, ...PROJECT, ...args], { cwd, env });
    return stdout;
  }
  async function services(variables?: Record<string, string>) {
    return JSON.parse(await compose(["config", "--format", "json"], variables)).services;
  }
  return { cwd, compose, services };
}

/** The configuration that the program would load in this service's container, with the host's paths for its mounts. */
function configIn({ environment, volumes }: any) {
  const onHost = (path?: string) => volumes.find(({ target }: any) => target === path)?.source;
  vi.stubEnv("TENORLINE_TOKEN", environment.TENORLINE_TOKEN);
  vi.stubEnv("TENORLINE_READ_TOKEN", environment.TENORLINE_READ_TOKEN);
  vi.stubEnv("TENORLINE_FILES_DIR", onHost(environment.TENORLINE_FILES_DIR));
  return loadConfig({ config: onHost(environment.TENORLINE_CONFIG), host: environment.TENORLINE_HOST });
}

const TOKEN = { TENORLINE_TOKEN: "a-token-of-enough-characters" };
const HOLDINGS = "id,coupon,maturity,face\nT 3 2049,3,2049-02-15,8000000\n";
const namingHoldings = (holdings: string) => JSON.stringify({ books: [{ id: "fund", curve: "usd", holdings }] });

describe.runIf(available(client, COMPOSE_ADVICE))("Compose", () => {
  afterEach(() => vi.unstubAllEnvs());

  test.each(["ps", "logs", "down"])("%s needs no token", async (command) => {
    engine.requests.length = 0;
    await project().compose([command]);
    expect(engine.requests.map(({ url }) => url)).toContainEqual(expect.stringContaining("/containers/json"));
  });

  test("the API does not start without a token", async () => {
    const { services } = project();
    const without = await configIn((await services()).api);
    expect(() => accessCheck(without.api)).toThrow("without a token. Set TENORLINE_TOKEN");

    const { api } = await configIn((await services(TOKEN)).api);
    expect(api.writeToken).toBe(TOKEN.TENORLINE_TOKEN);
  });

  test.each([
    ["a bare name", { TENORLINE_CONFIG_FILE: "tenorline.yaml" }, "holdings.csv"],
    ["a path", { TENORLINE_CONFIG_FILE: "./desk/rates.yaml" }, "data/holdings.csv"],
    ["a folder of its own", { TENORLINE_CONFIG_FILE: "desk/rates.yaml", TENORLINE_FILES_DIR: "desk" }, "fund.csv"],
  ])("a configuration with %s is mounted, and so are the files that it names", async (_, variables, holdings) => {
    const { services } = project({
      [variables.TENORLINE_CONFIG_FILE]: namingHoldings(holdings),
      [join("TENORLINE_FILES_DIR" in variables ? variables.TENORLINE_FILES_DIR : ".", holdings)]: HOLDINGS,
    });
    const all = await services({ ...TOKEN, ...variables });
    for (const name of SERVICE_NAMES) {
      expect(JSON.stringify((await configIn(all[name])).books), name).toContain("T 3 2049");
      for (const volume of all[name].volumes) expect(volume, name).toMatchObject({ type: "bind", read_only: true });
    }
  });

  test("a service that is not ready keeps no other from starting", async () => {
    const all = await project().services(TOKEN);
    for (const name of SERVICE_NAMES) expect(Object.keys(all[name].depends_on), name).toEqual(["kafka", "redis"]);
  });
});
