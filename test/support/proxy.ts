import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";

/**
 * A loopback port that leads to a server at host:port, unless it is shut.
 * When its trap is armed, it lets one Redis commit with messages run and loses the reply.
 */
export async function proxyTo(server: string) {
  const { hostname, port } = new URL(`tcp://${server}`);
  const trap: { spring?: () => void } = {};
  const clients = new Set<Socket>();
  let isOpen = true;
  let answered = "";
  const proxy = createServer((client) => {
    if (!isOpen) return void client.destroy();
    const upstream = connect(Number(port), hostname);
    let sprung: (() => void) | undefined;
    let request = "";
    const close = () => {
      clients.delete(client);
      for (const socket of [client, upstream]) socket.destroy();
    };
    clients.add(client);
    client
      .on("error", close)
      .on("close", close)
      .on("data", (data) => {
        request = data.toString();
        if (trap.spring && request.includes('[{"topic":')) {
          sprung = trap.spring;
          trap.spring = undefined;
        }
        upstream.write(data);
      });
    upstream
      .on("error", close)
      .on("close", close)
      .on("data", (data) => {
        answered = request;
        if (!sprung) return void client.write(data);
        sprung();
        close();
      });
  });
  await once(proxy.listen(0, "127.0.0.1").unref(), "listening");
  const own = (proxy.address() as any).port;
  return {
    trap,
    port: own,
    address: `127.0.0.1:${own}`,
    /** The last request that the server replied to. */
    answered: () => answered,
    open() {
      isOpen = true;
    },
    shut() {
      isOpen = false;
      for (const client of clients) client.destroy();
    },
  };
}
