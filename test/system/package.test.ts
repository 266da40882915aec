// The package as a stranger gets it, and the README's commands and code.
import { execFile, spawn } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "vitest";
import { collectOutput, inheritedEnvironment, ROOT, scratch, track, until } from "../support/cli.ts";

/** What npm tells the script that runs these tests, and must not reach the npm that they run. */
const OF_THE_OUTER_NPM = /^npm_(package|lifecycle|config_local)/;
const env = Object.fromEntries(Object.entries(inheritedEnvironment()).filter(([name]) => !OF_THE_OUTER_NPM.test(name)));

const shell = (command: string, cwd: string) =>
  promisify(execFile)("bash", ["-ec", command], { cwd, env, maxBuffer: 1e8 });

function readmeBlocks(language: string): string[] {
  const readme = readFileSync(join(ROOT, "README.md"), "utf8");
  const fence = "```";
  const blocks = readme.matchAll(new RegExp(`${fence}${language}\n([^]*?)${fence}`, "g"));
  return Array.from(blocks, ([, code]) => code);
}

/** A copy of the working tree, since packing builds and would disturb the other tests. */
let repository: string;

beforeAll(async () => {
  repository = scratch();
  const listPresentFiles = "comm -23 <(git ls-files -co --exclude-standard | sort) <(git ls-files -d | sort)";
  const { stdout } = await shell(listPresentFiles, ROOT);
  for (const path of stdout.trim().split("\n")) {
    mkdirSync(dirname(join(repository, path)), { recursive: true });
    cpSync(join(ROOT, path), join(repository, path));
  }
  await shell("git init -q && git add -A", repository);
  await shell("git -c user.name=test -c user.email=test@example.com commit -qm copy", repository);
});

/** Installs the package in a new project, with nothing compiled, and gives the project's folder. */
async function install(source: string): Promise<string> {
  const cwd = scratch();
  writeFileSync(join(cwd, "package.json"), '{ "type": "module" }');
  const { stderr } = await shell(`npm install --engine-strict --prefer-offline --no-audit --no-fund ${source}`, cwd);
  expect(stderr).not.toContain("EBADENGINE");

  const compiled = await shell("find node_modules -name config.gypi", cwd);
  expect(compiled.stdout, "what was compiled").toBe("");
  return cwd;
}

/** The files of the archive, and the project in which it is installed. */
let packed: { files: { path: string }[]; cwd: string };

beforeAll(async () => {
  await shell(`ln -s "${join(ROOT, "node_modules")}" node_modules`, repository);
  const { stdout } = await shell("npm pack --json --silent", repository);
  const [{ filename, files }] = JSON.parse(stdout);
  packed = { files, cwd: await install(join(repository, filename)) };
});

async function expectDemoToServe(cwd: string) {
  const demo = track(spawn(join(cwd, "node_modules/.bin/tenorline"), ["run", "--port", "0"], { cwd, env }));
  const output = collectOutput(demo);
  await until("the demo", () => /demo \(simulated\).*final/.test(output.stdout));

  const [, url] = /Dashboard: (\S+)/.exec(output.stdout)!;
  for (const path of ["", "main.js", "main.css", "v1/curves/demo/forecast"]) {
    const { status } = await fetch(url + path);
    expect(status, path).toBe(200);
  }

  demo.kill();
  await until("the demo to stop", () => demo.exitCode === 0);
}

async function expectInstallationToWork(cwd: string) {
  await shell("ls node_modules/tenorline/dist/infra/redis/lua/commit.lua", cwd);
  await shell("npx tenorline simulate --days 300 > yields.csv", cwd);
  const { stdout } = await shell("npx tenorline fit yields.csv --model kf-ns --effort quick", cwd);
  expect(stdout).toContain("log-likelihood");
}

async function expectReadmeCommandsToRun(cwd: string) {
  const lines = readmeBlocks("sh").flatMap((block) => block.split("\n"));
  // A live feed cannot be called from a test.
  const commands = lines.filter((line) => line.startsWith("npx tenorline") && !line.includes("--feed"));
  expect(commands.length).toBeGreaterThan(3);

  for (const command of commands) {
    const { stdout } = await shell(command, cwd);
    expect(stdout, command).not.toBe("");
  }
}

/** The example must run as JavaScript, and pass a strict check as TypeScript. */
async function expectReadmeCodeToRun(cwd: string) {
  const [example] = readmeBlocks("js");
  writeFileSync(join(cwd, "example.js"), example);
  const { stdout } = await shell("node example.js", cwd);
  expect(stdout).toMatch(/\d\.\d+/);

  writeFileSync(join(cwd, "example.ts"), example);
  const tsc = join(ROOT, "node_modules/.bin/tsc");
  const types = `--typeRoots "${join(ROOT, "node_modules/@types")}" --types node`;
  await shell(`"${tsc}" --noEmit --strict --skipLibCheck --module nodenext ${types} example.ts`, cwd);
}

test("from npm pack, with no tests or data inside; and the README's commands and code run", async () => {
  const { files, cwd } = packed;
  const testsAndData = files.filter(({ path }) => /^test|\.(csv|mdb|gz)$/.test(path));
  expect(testsAndData).toEqual([]);

  await expectDemoToServe(cwd);
  await expectInstallationToWork(cwd);

  // The README's backtest starts after 500 days.
  await shell("npx tenorline simulate --days 600 > yields.csv", cwd);
  await expectReadmeCommandsToRun(cwd);
  await expectReadmeCodeToRun(cwd);
});

test("from a git URL, with the same files", async () => {
  const cwd = await install(`git+file://${repository}`);
  const ofArchive = join(packed.cwd, "node_modules/tenorline");
  const { stdout } = await shell(`diff -rq "${ofArchive}" node_modules/tenorline 2>&1 || true`, cwd);
  expect(stdout, "what differs").toBe("");
  await expectInstallationToWork(cwd);
});
