// Many clients ask for the same latest curve. Its JSON is kept for as long as the filter commits nothing to the curve.

/** Over all replies and their addresses, however many curves there are. */
const MOST_CHARACTERS = 4e6;

interface CachedReply {
  /** Of the head, as it was read before anything else. */
  readonly token: string;
  readonly json: string;
}

export class ReplyCache {
  /** By address. */
  readonly #replies = new Map<string, CachedReply>();
  /** Since it was last emptied, with the replies that have been replaced. */
  #characters = 0;

  async jsonOf(address: string, token: string, read: () => Promise<unknown>): Promise<string> {
    const cached = this.#replies.get(address);
    if (cached?.token === token) return cached.json;

    const json = JSON.stringify(await read());
    if (this.#characters > MOST_CHARACTERS) {
      this.#replies.clear();
      this.#characters = 0;
    }
    this.#replies.set(address, { token, json });
    this.#characters += address.length + json.length;
    return json;
  }
}
