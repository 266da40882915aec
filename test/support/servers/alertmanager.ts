import { spawn } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { file, scratch, until } from "../cli.ts";
import { cached, debianProgram, type Program } from "./binaries.ts";
import { freePort, Server } from "./local.ts";

const TEMPLATES = "/usr/share/prometheus/alertmanager";
/** As long as the other, so that it can take its place in the program. */
const RELATIVE_TEMPLATES = "usr//share/prometheus/alertmanager";

/** Debian's build looks for its templates at a fixed path. Where it is only unpacked, a copy looks beside itself. */
export function alertmanagerProgram(): (Program & { cwd?: string }) | undefined {
  const program = debianProgram("prometheus-alertmanager");
  if (!program || !isAbsolute(program.command)) return program;

  const cwd = cached("alertmanager-relocated", (folder) => {
    cpSync(join(program.command, "../../..", TEMPLATES), join(folder, TEMPLATES), { recursive: true });
    const relocated = readFileSync(program.command, "latin1").replaceAll(TEMPLATES, RELATIVE_TEMPLATES);
    writeFileSync(join(folder, "alertmanager"), relocated, { encoding: "latin1", mode: 0o755 });
  });
  return cwd ? { ...program, command: join(cwd, "alertmanager"), cwd } : undefined;
}

export const ALERTMANAGER_ADVICE = "these tests start Alertmanager themselves. Install prometheus-alertmanager.";

/** A running Alertmanager on loopback, with no cluster, that notifies nobody. */
export async function startAlertmanager() {
  const { command, env, cwd } = alertmanagerProgram()!;
  const port = await freePort();
  const config = file("alertmanager.yml", { route: { receiver: "nobody" }, receivers: [{ name: "nobody" }] });
  const listening = [`--web.listen-address=127.0.0.1:${port}`, "--cluster.listen-address="];
  const args = [`--config.file=${config}`, `--storage.path=${scratch()}`, ...listening];
  const server = await new Server(port, () => spawn(command, args, { env, cwd, stdio: "ignore" })).start();

  const url = `http://${server.address}`;
  const api = `${url}/api/v2/alerts`;
  async function firing(curve: string): Promise<any[]> {
    const listed: any = await (await fetch(api)).json();
    return listed.filter(({ labels }: any) => labels.curve === curve);
  }

  return {
    url,
    firing,
    untilFiring: (curve: string, count: number) =>
      until(`${count} firing for ${curve}`, async () => (await firing(curve)).length === count, 30),
    async post(alerts: object[]) {
      const headers = { "content-type": "application/json" };
      const reply = await fetch(api, { method: "POST", headers, body: JSON.stringify(alerts) });
      if (!reply.ok) throw new Error(await reply.text());
    },
    async restart() {
      await server.kill();
      await server.start();
    },
    stop: () => server.kill(),
  };
}
