import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { outboxAsJson, packOutbox } from "../../infra/redis/outbox.ts";

const ONE_MESSAGE = [{ topic: "states", key: "", value: "" }] as const;
const upToFirstColon = (outbox: Buffer | string) => /^[^:]*:/.exec(outbox.toString())![0];

/** What a Redis commit holds if its outbox is not empty, in each store format. */
const OUTBOX_MARKS = [outboxAsJson(ONE_MESSAGE), packOutbox(ONE_MESSAGE, [])].map(upToFirstColon);

/** A loopback port that leads to a server, and that a test can shut or make lose a reply. */
export class TcpProxy {
  #target: URL;
  readonly #server = createServer((client) => this.#accept(client));
  readonly #clients = new Set<Socket>();
  #isOpen = true;
  #onReplyLost: (() => void) | undefined;
  /** The last request that the server replied to. */
  lastAnswered = "";

  /** The server is given as host:port. */
  static async to(server: string): Promise<TcpProxy> {
    const proxy = new TcpProxy(server);
    await once(proxy.#server.listen(0, "127.0.0.1").unref(), "listening");
    return proxy;
  }

  private constructor(server: string) {
    this.#target = new URL(`tcp://${server}`);
  }

  get address(): string {
    return `127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
  }

  /** For new connections. Those that are open stay where they are. */
  leadTo(server: string): void {
    this.#target = new URL(`tcp://${server}`);
  }

  open(): void {
    this.#isOpen = true;
  }

  shut(): void {
    this.#isOpen = false;
    for (const client of this.#clients) client.destroy();
  }

  /** Lets Redis run the next commit that has messages to publish, then calls back and drops the connection. */
  loseNextCommitReply(onLost: () => void): void {
    this.#onReplyLost = onLost;
  }

  /** Undoes `loseNextCommitReply`, if no such commit has come. */
  loseNoReply(): void {
    this.#onReplyLost = undefined;
  }

  #accept(client: Socket): void {
    if (!this.#isOpen) {
      client.destroy();
      return;
    }
    this.#clients.add(client);
    const upstream = connect(Number(this.#target.port), this.#target.hostname);
    const close = () => {
      this.#clients.delete(client);
      client.destroy();
      upstream.destroy();
    };
    for (const socket of [client, upstream]) socket.on("error", close).on("close", close);

    let request = "";
    let onReplyLost: (() => void) | undefined;
    client.on("data", (data) => {
      request = data.toString();
      if (this.#onReplyLost && OUTBOX_MARKS.some((mark) => request.includes(mark))) {
        onReplyLost = this.#onReplyLost;
        this.#onReplyLost = undefined;
      }
      upstream.write(data);
    });
    upstream.on("data", (data) => {
      this.lastAnswered = request;
      if (onReplyLost) {
        onReplyLost();
        close();
      } else {
        client.write(data);
      }
    });
  }
}
