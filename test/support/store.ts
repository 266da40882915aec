import { onTestFinished } from "vitest";
import { openEmbedded } from "../../infra/embedded/open.ts";
import { scratch } from "./cli.ts";

const silent = { debug() {}, info() {}, warn() {}, error() {} };

/** An empty embedded bus and store, closed when the test ends. */
export async function openPorts() {
  const ports = await openEmbedded(scratch(), { log: silent, create: true });
  onTestFinished(async () => {
    await ports.bus.close();
    await ports.store.close();
  });
  return ports;
}
