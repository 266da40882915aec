// Rows that are at hand as values. Their JSON is made only if it is asked for, since Redis stores most of them packed.

import type { Envelope } from "../../messages/topics.ts";
import type { Row, Write } from "../ports/ports.ts";

export class ParsedRow implements Row {
  readonly key: string;
  readonly parsed: unknown;
  #text: string | undefined;

  constructor(key: string, parsed: unknown, text?: string) {
    this.key = key;
    this.parsed = parsed;
    this.#text = text;
  }

  get value(): string {
    this.#text ??= JSON.stringify(this.parsed);
    return this.#text;
  }
}

export class ParsedWrite extends ParsedRow implements Write {
  readonly table: string;
  /** The message of the same commit that has this row as its value, if there is one. */
  readonly message: Envelope | undefined;

  constructor(table: string, key: string, parsed: unknown, message?: Envelope) {
    super(key, parsed, message?.value);
    this.table = table;
    this.message = message;
  }
}
