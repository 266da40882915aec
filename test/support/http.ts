import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";

export type Received = { url: string; headers: IncomingMessage["headers"]; body: string };

/** A server on loopback that records what it is sent. */
export async function serve(answer: (request: Received, response: ServerResponse) => unknown) {
  const requests: Received[] = [];
  const server = createServer(async (request, response) => {
    // A client that is killed may leave its request unfinished.
    const chunks = await request.toArray().catch(() => undefined);
    if (!chunks) return;

    const received = { url: request.url!, headers: request.headers, body: Buffer.concat(chunks).toString() };
    requests.push(received);
    answer(received, response);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");

  const { port } = server.address() as AddressInfo;
  return {
    url: `http://127.0.0.1:${port}`,
    requests,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
