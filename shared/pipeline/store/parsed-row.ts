// Rows that are at hand as values. Their JSON is made only if it is asked for, since Redis stores most of them packed.

import type { Envelope, Topic } from "../../messages/topics.ts";
import type { Row, Write } from "../ports/ports.ts";

export class ParsedRow implements Row {
  readonly key: string;
  readonly parsed: unknown;
  #text: string | undefined;

  constructor(key: string, parsed: unknown) {
    this.key = key;
    this.parsed = parsed;
  }

  get value(): string {
    this.#text ??= JSON.stringify(this.parsed);
    return this.#text;
  }
}

export class ParsedWrite extends ParsedRow implements Write {
  readonly table: string;

  constructor(table: string, key: string, parsed: unknown) {
    super(key, parsed);
    this.table = table;
  }
}

/** A message whose value is a row of the same commit. */
export class RowMessage implements Envelope {
  readonly topic: Topic;
  readonly key: string;
  readonly row: ParsedWrite;

  constructor(topic: Topic, key: string, row: ParsedWrite) {
    this.topic = topic;
    this.key = key;
    this.row = row;
  }

  get value(): string {
    return this.row.value;
  }
}

/** A message as a plain object, which can be copied and serialised. */
export const plainMessage = ({ topic, key, value }: Envelope): Envelope => ({ topic, key, value });
