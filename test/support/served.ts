import { openEmbedded } from "../../infra/embedded/open.ts";
import { file, hasNoLag, scratch, start, until } from "./cli.ts";
import { recordingLog } from "./log.ts";

/** `tenorline run` on a free port, and ways to call it. */
export async function serveApi(settings: object, dataDir = scratch(), port = 0) {
  const running = start(["run", "--port", `${port}`, "--data-dir", dataDir, "--config", file("config.json", settings)]);
  const url = await until("the address", () => {
    if (running.child.exitCode !== null) throw new Error(running.output.stderr);
    return /Dashboard: (\S+)/.exec(running.output.stdout)?.[1];
  });

  /** An object is sent as JSON, and a string as it is. */
  function call(path: string, body?: object | string, headers = {}, method = body === undefined ? "GET" : "POST") {
    if (typeof body !== "object") return fetch(url + path, { method, body, headers });
    const jsonHeaders = { "content-type": "application/json", ...headers };
    return fetch(url + path, { method, body: JSON.stringify(body), headers: jsonHeaders });
  }

  async function read(path: string): Promise<any> {
    const reply = await call(path);
    return reply.json();
  }

  /** Waits until the curve has reached the date, and no service has work left. */
  function settle(curve: string, date: string) {
    return until("the curve", async () => {
      const { settled, lastDate } = await read(`v1/curves/${encodeURIComponent(curve)}`);
      return settled && lastDate === date && hasNoLag(await read("v1/status"));
    });
  }

  /** Puts a message straight on the bus, as another producer would. */
  async function publish(message: any) {
    const { bus, store } = await openEmbedded(dataDir, { log: recordingLog(), create: false });
    await bus.publish([message]);
    await Promise.all([bus.close(), store.close()]);
  }

  return { url, running, dataDir, call, read, settle, publish };
}
