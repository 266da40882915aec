// What a day's move did to each book on the curve, as the last sentence of a market alert.
import { money } from "../../reports/page.ts";
import type { BookEffect, Details } from "../finding.ts";

const MOST_NAMED = 5;

function describe({ book, change, estimated }: BookEffect): string {
  const verb = change < 0 ? "lost" : "gained";
  return `${book} ${verb} ${estimated ? "about " : ""}${money(Math.abs(change))}`;
}

/** It starts with a space, or is empty. */
function sentenceOn(effects: readonly BookEffect[] = []): string {
  if (effects.length === 0) return "";
  const named = effects.slice(0, MOST_NAMED).map(describe);
  const others = effects.length - named.length;
  const rest = others > 0 ? `; ${others} more moved less` : "";
  return ` On the day's move, book ${named.join("; book ")}${rest}.`;
}

/** Adds these books' effects to an alert's text and details, in place of their earlier ones. The largest come first. */
export function withBookEffects(text: string, details: Details, effects: readonly BookEffect[]) {
  if (effects.length === 0) return { text, details };
  const kept = (details.books ?? []).filter(({ book }) => !effects.some((effect) => effect.book === book));
  const added = effects.map((effect) => ({ ...effect, change: Math.round(effect.change) || 0 }));
  const books = [...kept, ...added].sort(
    (a, b) => Math.abs(b.change) - Math.abs(a.change) || (a.book < b.book ? -1 : 1),
  );
  const ownText = text.slice(0, text.length - sentenceOn(details.books).length);
  return { text: ownText + sentenceOn(books), details: { ...details, books } };
}
