/** At most `length` characters. The middle goes, since long names of one family differ at either end. */
export function abridged(text: string, length: number): string {
  if (text.length <= length) return text;
  const kept = Math.floor((length - 1) / 2);
  return `${text.slice(0, kept)}…${text.slice(-kept)}`;
}
