// The bytes of `JSON.stringify`'s text, without that text.
import { MOST_BYTES_PER_UNIT } from "../net/delivery.ts";
import { MOST_DECIMAL_BYTES, writeDecimal } from "./decimal.ts";

/** Many messages share one buffer. */
const BUFFER_BYTES = 2 ** 16;

const byteOf = (character: string) => character.charCodeAt(0);
const QUOTE = byteOf('"');
const BACKSLASH = byteOf("\\");
const PRINTABLE = { first: byteOf(" "), last: byteOf("~") };
const COMMA = byteOf(",");
const COLON = byteOf(":");
const BRACKETS = { open: byteOf("["), close: byteOf("]") };
const BRACES = { open: byteOf("{"), close: byteOf("}") };

const viewOf = (buffer: Buffer) => new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
const isLeftOut = (field: unknown) => field === undefined || typeof field === "function" || typeof field === "symbol";

export class JsonWriter {
  #buffer = Buffer.allocUnsafe(BUFFER_BYTES);
  #view = viewOf(this.#buffer);
  /** Of the value that is being written. */
  #start = 0;
  #at = 0;

  /** No later call changes them. */
  bytesOf(value: unknown): Buffer {
    this.#start = this.#at;
    this.#write(value);
    return this.#buffer.subarray(this.#start, this.#at);
  }

  #write(value: unknown): void {
    if (typeof value === "number") this.#writeNumber(value);
    else if (typeof value === "string") this.#writeText(value);
    else if (Array.isArray(value)) this.#writeArray(value);
    else if (value && Object.getPrototypeOf(value) === Object.prototype) this.#writeObject(value);
    else this.#writeAnything(value);
  }

  #writeNumber(value: number): void {
    this.#reserve(MOST_DECIMAL_BYTES);
    this.#at = writeDecimal(this.#view, this.#at, value);
  }

  #writeText(text: string): void {
    this.#reserve(text.length + 2);
    const buffer = this.#buffer;
    let at = this.#at;
    buffer[at++] = QUOTE;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code < PRINTABLE.first || code > PRINTABLE.last || code === QUOTE || code === BACKSLASH) {
        this.#writeAnything(text);
        return;
      }
      buffer[at++] = code;
    }
    buffer[at++] = QUOTE;
    this.#at = at;
  }

  /** It reads with `at`, for the reason that ../redis/packing/numbers.ts gives. */
  #writeArray(items: readonly unknown[]): void {
    this.#writeByte(BRACKETS.open);
    for (let i = 0; i < items.length; i++) {
      if (i > 0) this.#writeByte(COMMA);
      const item = items.at(i);
      if (typeof item === "number") this.#writeNumber(item);
      else this.#write(item);
    }
    this.#writeByte(BRACKETS.close);
  }

  #writeObject(fields: object): void {
    this.#writeByte(BRACES.open);
    let count = 0;
    for (const key in fields) {
      const field = fields[key as keyof object];
      if (isLeftOut(field)) continue;
      if (count++ > 0) this.#writeByte(COMMA);
      this.#writeText(key);
      this.#writeByte(COLON);
      this.#write(field);
    }
    this.#writeByte(BRACES.close);
  }

  #writeAnything(value: unknown): void {
    const text = JSON.stringify(value) ?? "null";
    this.#reserve(MOST_BYTES_PER_UNIT * text.length);
    this.#at += this.#buffer.write(text, this.#at);
  }

  #writeByte(byte: number): void {
    this.#reserve(1);
    this.#buffer[this.#at++] = byte;
  }

  #reserve(bytes: number): void {
    if (this.#at + bytes > this.#buffer.length) this.#moveToNewBuffer(bytes);
  }

  #moveToNewBuffer(spareBytes: number): void {
    const written = this.#buffer.subarray(this.#start, this.#at);
    this.#buffer = Buffer.allocUnsafe(Math.max(BUFFER_BYTES, 2 * (written.length + spareBytes)));
    this.#view = viewOf(this.#buffer);
    this.#start = 0;
    this.#at = written.copy(this.#buffer);
  }
}
