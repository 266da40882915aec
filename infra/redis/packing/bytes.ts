// Cursors over the bytes of a block. Counts are unsigned, in groups of seven bits with the lowest first.

const FIRST_CAPACITY = 2 ** 15;
const MOST_COUNT_BYTES = 5;

const viewOf = (buffer: Buffer) => new DataView(buffer.buffer, buffer.byteOffset, buffer.length);

export class ByteWriter {
  #buffer = Buffer.allocUnsafe(FIRST_CAPACITY);
  #view = viewOf(this.#buffer);
  /** Setting it back discards what was written since. */
  length = 0;

  byte(value: number): void {
    this.#reserve(1);
    this.#buffer[this.length++] = value;
  }

  /** Below 2³². */
  count(value: number): void {
    this.#reserve(MOST_COUNT_BYTES);
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) this.#buffer[this.length++] = rest | 0x80;
    this.#buffer[this.length++] = rest;
  }

  /** The lowest `size` bytes of a 64-bit word, lowest first. */
  word(high: number, low: number, size: number): void {
    this.#reserve(8);
    this.#view.setInt32(this.length, low, true);
    this.#view.setInt32(this.length + 4, high, true);
    this.length += size;
  }

  /** Its size in bytes, and then the bytes. */
  text(value: string, encoding: BufferEncoding): void {
    const size = Buffer.byteLength(value, encoding);
    this.count(size);
    this.#reserve(size);
    this.length += this.#buffer.write(value, this.length, size, encoding);
  }

  /** Leaves room for bits that are not known yet, and returns its place. */
  zeros(size: number): number {
    const at = this.length;
    for (let i = 0; i < size; i++) this.byte(0);
    return at;
  }

  setBits(at: number, bits: number): void {
    this.#buffer[at]! |= bits;
  }

  /** Valid until the next write. */
  get written(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }

  #reserve(size: number): void {
    if (this.length + size > this.#buffer.length) this.#grow(2 * (this.length + size));
  }

  #grow(capacity: number): void {
    const larger = Buffer.allocUnsafe(capacity);
    this.#buffer.copy(larger, 0, 0, this.length);
    this.#buffer = larger;
    this.#view = viewOf(larger);
  }
}

export class ByteReader {
  readonly #buffer: Buffer;
  #at: number;

  constructor(buffer: Buffer, at: number) {
    this.#buffer = buffer;
    this.#at = at;
  }

  byte(): number {
    return this.byteAt(this.skip(1));
  }

  byteAt(at: number): number {
    return this.#buffer[at]!;
  }

  /** Returns the place of what it has passed. */
  skip(size: number): number {
    const at = this.#at;
    this.#at += size;
    if (this.#at > this.#buffer.length) throw new RangeError("A block of rows in Redis is cut short.");
    return at;
  }

  count(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
  }

  /** Up to four bytes, lowest first. */
  halfWord(size: number): number {
    const at = this.skip(size);
    let value = 0;
    for (let i = 0; i < size; i++) value |= this.#buffer[at + i]! << (8 * i);
    return value;
  }

  text(encoding: BufferEncoding): string {
    const start = this.skip(this.count());
    return this.#buffer.toString(encoding, start, this.#at);
  }
}
