// Numbers in sentences.

/** In whole units, with thousands marks. Adding 0 turns -0 into 0, which prints without a sign. */
export const wholeAmount = (amount: number): string => (Math.round(amount) + 0).toLocaleString("en-US");

/** Of a share that a user has set: 99%, or 97.5%. */
export const percentLabel = (share: number): string => `${Number((100 * share).toFixed(2))}%`;

/** "1 day", or "1,200 days". */
export const counted = (count: number, noun: string): string =>
  `${wholeAmount(count)} ${noun}${count === 1 ? "" : "s"}`;
