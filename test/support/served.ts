import { openEmbedded } from "../../infra/embedded/open.ts";
import { file, scratch, start, until } from "./cli.ts";
import { recordingLog } from "./log.ts";

/** `tenorline run` on a free port, and ways to call it. */
export async function serveApi(settings: object, dataDir = scratch(), port = 0) {
  const running = start(["run", "--port", `${port}`, "--data-dir", dataDir, "--config", file("config.json", settings)]);
  const url = await until("the address", () => {
    if (running.child.exitCode !== null) throw new Error(running.output.stderr);
    return /Dashboard: (\S+)/.exec(running.output.stdout)?.[1];
  });
  const call = (path: string, body?: unknown, headers = {}, method = body === undefined ? "GET" : "POST") => {
    const isJson = typeof body === "object";
    return fetch(url + path, {
      method,
      body: isJson ? JSON.stringify(body) : (body as string),
      headers: { ...(isJson && { "content-type": "application/json" }), ...headers },
    });
  };
  const read = async (path: string): Promise<any> => (await call(path)).json();
  return {
    url,
    running,
    dataDir,
    call,
    read,
    settle: (curve: string, date: string) =>
      until("the curve", async () => {
        const { settled, lastDate } = await read(`v1/curves/${encodeURIComponent(curve)}`);
        return settled && lastDate === date && Object.values((await read("v1/status")).lag).every((lag) => lag === 0);
      }),
    async publish(message: any) {
      const { bus, store } = await openEmbedded(dataDir, { log: recordingLog(), create: false });
      await bus.publish([message]);
      await Promise.all([bus.close(), store.close()]);
    },
  };
}
