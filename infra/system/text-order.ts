/** The order of the store's keys. JavaScript's own order is by UTF-16 units, which differs beyond U+FFFF. */
export const byBytes = (a: string, b: string): number => Buffer.from(a).compare(Buffer.from(b));
