import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// The workers inherit it, and so do the commands that they start.
const preload = fileURLToPath(new URL("test/support/optimise-later.cjs", import.meta.url));
process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --require ${JSON.stringify(preload)}`;

const MINUTE = 60_000;
const KAFKA_AND_REDIS = ["test/support/servers/setup.ts"];

interface ProjectOptions {
  /** The time limit only ends a hung test; it checks no speed. */
  readonly minutes: number;
  readonly globalSetup?: string[];
  /** Whether each file gets a new process, and loads every module again. */
  readonly isolate?: boolean;
}

/** The tests of one folder under test/. */
function project(name: string, { minutes, globalSetup = [], isolate = true }: ProjectOptions) {
  return {
    test: {
      name,
      include: [`test/${name}/**/*.test.ts`],
      testTimeout: minutes * MINUTE,
      hookTimeout: minutes * MINUTE,
      globalSetup,
      isolate,
      maxConcurrency: 2,
      setupFiles: ["test/support/after-each-file.ts"],
    },
  };
}

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      // One source file each, at the same path. They share processes, since many take longer to load than to run.
      project("unit", { minutes: 3, isolate: false }),
      // The services in the test's own process, on the embedded store.
      project("integration", { minutes: 10, isolate: false }),
      // Every adapter of the bus and the store, under one suite.
      project("contract", { minutes: 4, globalSetup: KAFKA_AND_REDIS }),
      // The built program, and real servers.
      project("system", { minutes: 10, globalSetup: KAFKA_AND_REDIS }),
      // The dashboard in Chromium.
      project("browser", { minutes: 5 }),
      // The built program on real data: npm run validate.
      project("validation", { minutes: 60, globalSetup: KAFKA_AND_REDIS, isolate: false }),
    ],
  },
});
