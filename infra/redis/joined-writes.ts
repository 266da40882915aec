import type { Redis } from "ioredis";

/**
 * Sends a Cluster's node the commands of one turn of the event loop in one write. With a write for each, the
 * system calls take a third of a busy service's time.
 */
export function joinWrites(node: Redis): void {
  const send = node.sendCommand.bind(node);
  node.sendCommand = (...request) => {
    // There is no stream before the first connection.
    const { stream } = node;
    if (stream?.writableCorked === 0) {
      stream.cork();
      setImmediate(() => stream.uncork());
    }
    return send(...request);
  };
}
