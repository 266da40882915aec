/** By length. */
const blanks: number[][] = [];

function blankOf(length: number): number[] {
  const blank: number[] = [];
  while (blank.length < length) blank.push(Number.NaN);
  return blank;
}

/**
 * An array to be filled with floats, for code that runs each day. One from `push` has room to spare, and V8 marks one
 * from `map` or `new Array` as having holes, which makes it slower to read and to write as JSON.
 */
export function floats(length: number): number[] {
  blanks[length] ??= blankOf(length);
  return blanks[length].slice();
}
