import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { unpackedChromium } from "./servers/binaries.ts";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const ON_A_MAC = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome";

function installedChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = folders.flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = [process.env.TEST_CHROMIUM, ...onPath, ON_A_MAC].find((path) => path && existsSync(path));
  return executablePath ? { executablePath } : undefined;
}

export const CHROMIUM = installedChromium() ?? unpackedChromium();

/** The sandbox cannot start as root, and the browser visits the test's own server only. */
export const launch = () => chromium.launch({ ...CHROMIUM, chromiumSandbox: false });
