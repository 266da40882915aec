// Running the built program, and the folders and processes that a test file must clean up.
import { type ChildProcess, type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** `TEST_PROGRAM` names another build, such as an earlier release's, to show that a test fails on it. */
export const MAIN = process.env.TEST_PROGRAM ?? join(ROOT, "dist/services/cli/main.js");

const POLL_MS = { least: 100, most: 2000 };
/** Settings of the developer's shell, which would change what the program does. */
const NOT_INHERITED = /^(TENORLINE_|NODE_ENV$)/;

const folders: string[] = [];
const children = new Set<ChildProcess>();

/** Ends the processes and removes the folders that this test file made. */
export function cleanUp() {
  for (const child of children) child.kill("SIGKILL");
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
process.on("exit", cleanUp);

/** A new, empty folder. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "tenorline-"));
  folders.push(folder);
  return folder;
}

/** Has `cleanUp` end the process, if it is still running then. */
export function track<Child extends ChildProcess>(child: Child): Child {
  children.add(child);
  child.on("close", () => children.delete(child));
  return child;
}

/** Writes text, bytes or JSON into a new folder, and gives the path. */
export function file(name: string, content: unknown) {
  const path = join(scratch(), name);
  const isRaw = typeof content === "string" || content instanceof Uint8Array;
  writeFileSync(path, isRaw ? content : JSON.stringify(content));
  return path;
}

export function inheritedEnvironment() {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !NOT_INHERITED.test(name)));
}

/** What the process has written so far. */
export function collectOutput(child: ChildProcessWithoutNullStreams) {
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8");
    child[stream].on("data", (text) => {
      output[stream] += text;
    });
  }
  return output;
}

interface Options {
  readonly env?: Record<string, string>;
  readonly cwd?: string;
  readonly input?: string | Uint8Array;
}

interface Exit {
  /** Null if a signal ended the process. */
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** Starts the built command as a process of its own. */
export function start(args: string[], { env, cwd, input }: Options = {}) {
  // The program calls only the tests' own servers, and with extra certificates Node parses all its roots at each start.
  const { NODE_EXTRA_CA_CERTS, ...inherited } = inheritedEnvironment();
  const child = track(spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...inherited, ...env } }));
  const output = collectOutput(child);

  // A command may exit without reading its input.
  child.stdin.on("error", () => {});
  child.stdin.end(input);

  const exited = new Promise<Exit>((resolve) => child.on("close", (status) => resolve({ status, ...output })));
  function stop(signal: NodeJS.Signals = "SIGTERM") {
    child.kill(signal);
    return exited;
  }
  return { child, output, exited, stop };
}

export type Running = ReturnType<typeof start>;

/** Runs a command to its end, whatever its status. */
export const tenorline = (args: string[], options?: Options) => start(args, options).exited;

/** Runs a command that must succeed, and gives its standard output. */
export async function succeed(args: string[], options?: Options) {
  const { status, stdout, stderr } = await tenorline(args, options);
  if (status !== 0) throw new Error(`tenorline ${args.join(" ")} exited with ${status}:\n${stderr}`);
  return stdout;
}

/** Runs a command that must succeed with `--json`, and parses its output. */
export async function json(args: string[], options?: Options) {
  return JSON.parse(await succeed([...args, "--json"], options));
}

/** Polls until `look` gives something truthy. The limit only ends a hung test; it checks no speed. */
export async function until<T>(what: string, look: () => T | Promise<T>, seconds = 180) {
  const deadline = Date.now() + seconds * 1000;
  while (Date.now() < deadline) {
    const began = Date.now();
    const seen = await look();
    if (seen) return seen as NonNullable<T>;
    // A look that starts a command takes the processor from the work that it waits for, so it rests as long again.
    await sleep(Math.min(Math.max(POLL_MS.least, Date.now() - began), POLL_MS.most));
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

/** Whether the work ends without an error. */
export async function resolves(work: Promise<unknown>): Promise<boolean> {
  const [{ status }] = await Promise.allSettled([work]);
  return status === "fulfilled";
}

/** Whether a status report shows no message waiting for any service. */
export const hasNoLag = ({ lag }: { lag: object }) => Object.values(lag).every((count) => count === 0);
