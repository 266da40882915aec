import { onTestFinished } from "vitest";
import { until } from "./cli.ts";

interface ServerEvent {
  readonly name: string;
  readonly data: any;
}

/** Listens to a stream of server-sent events until the test ends. */
export async function listenTo(url: string) {
  const stopping = new AbortController();
  onTestFinished(() => stopping.abort());
  const { body } = await fetch(url, { signal: stopping.signal });

  let text = "";
  async function readOn() {
    for await (const chunk of body!.pipeThrough(new TextDecoderStream())) text += chunk;
  }
  readOn().catch(() => {});

  const unread = (): ServerEvent[] =>
    Array.from(text.matchAll(/^event: (\w+)\ndata: (.*)\n\n/gm), ([, name, data]) => ({
      name,
      data: JSON.parse(data),
    }));

  /** Waits for an event that passes the test, and gives all that have come since the last call. */
  async function untilEvent(isAwaited: (event: ServerEvent) => boolean) {
    await until("the event", () => unread().some(isAwaited), 30);
    const events = unread();
    text = text.slice(text.lastIndexOf("\n\n") + 2);
    return events;
  }
  return { untilEvent };
}
