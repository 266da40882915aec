// A label as words and numbers, each with the punctuation before it.

export interface Token {
  readonly isNumber: boolean;
  /** In upper case. */
  readonly text: string;
  /** The punctuation and spaces since the token before. Empty where the two touch, as in `10Y`. */
  readonly gap: string;
  readonly start: number;
  readonly end: number;
}

/** A full stop or a comma between digits is a decimal mark. Chinese and Japanese units stand apart from their nouns. */
const TOKEN =
  /(\d+(?:[.,]\d+)?)|[ヶかカケ个個]?月|개월|[年년週周日天]|(?:(?![ヶ个個月年년週周日天]|개월)[\p{L}\p{M}])+/gu;

export function tokensOf(label: string): Token[] {
  let previousEnd = 0;
  return Array.from(label.matchAll(TOKEN), (match) => {
    const [written, digits] = match;
    const start = match.index;
    const gap = label.slice(previousEnd, start);
    previousEnd = start + written.length;
    return { isNumber: digits !== undefined, text: written.toUpperCase(), gap, start, end: previousEnd };
  });
}

export const valueOfToken = ({ text }: Token): number => Number(text.replace(",", "."));

/** Whether the token at `index` is joined to the one before it, as the 2 of `BD2` is. */
export const touchesPrevious = (tokens: readonly Token[], index: number): boolean =>
  index > 0 && tokens[index]?.gap === "";
