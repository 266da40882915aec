// A head's outbox. Format 1 has it as JSON, which escapes every message's own JSON a second time. Format 2 has a line of
// JSON with each message's topic, key and size in bytes, and then the messages as they are.
import type { Envelope, Topic } from "../../shared/messages/topics.ts";

const FORMAT_2_MARK = "#";

type Listing = [topic: Topic, key: string, size: number][];

export const outboxAsJson = (outbox: readonly Envelope[]): string => (outbox.length > 0 ? JSON.stringify(outbox) : "");

export function packOutbox(outbox: readonly Envelope[]): Buffer | string {
  if (outbox.length === 0) return "";
  const listing: Listing = outbox.map(({ topic, key, value }) => [topic, key, Buffer.byteLength(value)]);
  const firstLine = `${FORMAT_2_MARK}${JSON.stringify(listing)}\n`;

  const bytes = Buffer.allocUnsafe(listing.reduce((sum, [, , size]) => sum + size, Buffer.byteLength(firstLine)));
  let at = bytes.write(firstLine);
  for (const { value } of outbox) at += bytes.write(value, at);
  return bytes;
}

/** Of either format. */
export function readOutbox(stored: Buffer | null): Envelope[] {
  if (!stored || stored.length === 0) return [];
  if (stored.toString("utf8", 0, 1) !== FORMAT_2_MARK) return JSON.parse(stored.toString());

  let at = stored.indexOf("\n") + 1;
  const listing: Listing = JSON.parse(stored.toString("utf8", FORMAT_2_MARK.length, at));
  return listing.map(([topic, key, size]) => {
    at += size;
    return { topic, key, value: stored.toString("utf8", at - size, at) };
  });
}
