// A move in market terms.
import { loadings } from "../../rates/curves/nelson-siegel.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import type { Details } from "../finding.ts";
import type { Move, TenorMove } from "./moves.ts";

type Shape = NonNullable<Details["shape"]>;

/** The curvature loading peaks near 3.5 years. */
const DECAY = 0.5;
const BENCHMARKS: readonly Years[] = [0.25, 2, 5, 10, 30];
const LEAST_LISTED = 3;
/** A second shape is named when it explains this share of the move. */
const NOTABLE_SHARE = 0.2;

/** The words for a rise and a fall of each factor. The slope's loading falls with the tenor. */
const FACTORS = [
  { shape: "level", words: ["rates rose", "rates fell"] },
  { shape: "slope", words: ["flatter", "steeper"] },
  { shape: "curvature", words: ["the middle rose against the ends", "the middle fell against the ends"] },
] as const;

const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, x, i) => sum + x * b[i]!, 0);

/** The move's sum of squares, split over the Nelson-Siegel loadings made orthogonal in turn. Largest first. */
function split(changes: readonly TenorMove[]): { shape: Shape; words: string; share: number }[] {
  const move = changes.map(({ change }) => change);
  const rows = changes.map(({ tenor }) => loadings(tenor, [DECAY]));
  const axes: number[][] = [];
  const parts = FACTORS.slice(0, changes.length).map(({ shape, words }, k) => {
    let axis = rows.map((row) => row[k]!);
    for (const earlier of axes) {
      const overlap = dot(axis, earlier) / dot(earlier, earlier);
      axis = axis.map((x, i) => x - overlap * earlier[i]!);
    }
    axes.push(axis);
    const along = dot(move, axis);
    return { shape, words: words[along > 0 ? 0 : 1], share: along ** 2 / (dot(axis, axis) * dot(move, move)) || 0 };
  });
  const share = 1 - parts.reduce((sum, part) => sum + part.share, 0);
  return [...parts, { shape: "local" as const, words: "single tenors", share }].sort((a, b) => b.share - a.share);
}

/** The benchmark tenors and the one that moved most. */
function listed(changes: readonly TenorMove[]): TenorMove[] {
  const bySize = changes.toSorted((a, b) => Math.abs(b.change) - Math.abs(a.change));
  const chosen = new Set(bySize.filter(({ tenor }, rank) => rank === 0 || BENCHMARKS.includes(tenor)));
  for (const move of bySize) {
    if (chosen.size < LEAST_LISTED) chosen.add(move);
  }
  return changes.filter((move) => chosen.has(move));
}

const signed = (change: number) => `${change >= 0.5 ? "+" : ""}${Math.round(change)}`;

export function describeMove({ changes, since }: Move): { text: string; details: Details } {
  const [main, second] = split(changes);
  const tenors = listed(changes).map(({ tenor, change }) => `${tenorLabel(tenor)} ${signed(change)}`);
  const also = second && second.share >= NOTABLE_SHARE ? `, partly ${second.shape} (${second.words})` : "";
  return {
    text: `${tenors.join(", ")} bp since ${since}: mostly ${main!.shape} (${main!.words})${also}.`,
    details: {
      moves: changes.map(({ tenor, change }) => ({ tenor, change: Math.round(100 * change) / 100 + 0 })),
      shape: main!.shape,
    },
  };
}
