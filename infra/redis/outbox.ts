// A head's outbox. Format 1 has it as JSON. Format 2 has a line of JSON that lists the messages, and then a copy of the
// commit's blocks that hold some of them as rows, which is a fifth of their text.
import type { Envelope, Topic } from "../../shared/messages/topics.ts";
import type { Row } from "../../shared/pipeline/ports/ports.ts";
import { plainMessage, RowMessage } from "../../shared/pipeline/store/parsed-row.ts";
import { unpackBlock } from "./packing/block.ts";
import type { PackedReplacement } from "./replacements.ts";

const FORMAT_2_MARK = "#";

interface Listing {
  /** Runs of one topic and key. A value is the message itself, or the number of its row among those of the blocks. */
  readonly runs: [topic: Topic, key: string, values: (string | number)[]][];
  readonly blockSizes: readonly number[];
}

export const outboxAsJson = (outbox: readonly Envelope[]): string =>
  outbox.length > 0 ? JSON.stringify(outbox.map(plainMessage)) : "";

const rowOf = (message: Envelope): Row | undefined => (message instanceof RowMessage ? message.row : undefined);

export function packOutbox(
  outbox: readonly Envelope[],
  packed: readonly Pick<PackedReplacement, "rows" | "blocks">[],
): Buffer | string {
  if (outbox.length === 0) return "";
  const publishedRows = new Set(outbox.map(rowOf));
  const published = packed.filter(({ rows }) => rows.some((row) => publishedRows.has(row)));
  const rowNumbers = new Map<Row | undefined, number>(published.flatMap(({ rows }) => rows).map((row, i) => [row, i]));
  const blocks = published.flatMap((replacement) => replacement.blocks).map(({ bytes }) => bytes);

  const listing: Listing = { runs: [], blockSizes: blocks.map(({ length }) => length) };
  for (const message of outbox) {
    const value = rowNumbers.get(rowOf(message)) ?? message.value;
    const run = listing.runs.at(-1);
    if (run?.[0] === message.topic && run[1] === message.key) run[2].push(value);
    else listing.runs.push([message.topic, message.key, [value]]);
  }
  return Buffer.concat([Buffer.from(`${FORMAT_2_MARK}${JSON.stringify(listing)}\n`), ...blocks]);
}

/** Of either format. */
export function readOutbox(stored: Buffer | null): Envelope[] {
  if (!stored || stored.length === 0) return [];
  if (stored.toString("utf8", 0, 1) !== FORMAT_2_MARK) return JSON.parse(stored.toString());

  let at = stored.indexOf("\n") + 1;
  const { runs, blockSizes }: Listing = JSON.parse(stored.toString("utf8", FORMAT_2_MARK.length, at));
  const rows = blockSizes.flatMap((size) => {
    at += size;
    return [...unpackBlock(stored.subarray(at - size, at))];
  });
  const textOf = (value: string | number) => (typeof value === "string" ? value : rows[value]!.value);
  return runs.flatMap(([topic, key, values]) => values.map((value) => ({ topic, key, value: textOf(value) })));
}
