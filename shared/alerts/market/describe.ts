// A move in market terms.
import { loadings } from "../../rates/curves/nelson-siegel.ts";
import { tenorLabel } from "../../rates/curves/tenor.ts";
import type { Years } from "../../rates/curves/units.ts";
import { firstOf } from "../../util/collections.ts";
import type { Details } from "../finding.ts";
import type { Move, TenorMove } from "./moves.ts";

type Shape = NonNullable<Details["shape"]>;

interface Component {
  readonly shape: Shape;
  readonly words: string;
  /** Of the sum of squares. */
  readonly share: number;
}

/** The curvature loading peaks near 3.5 years. */
const DECAY = 0.5;
const BENCHMARKS: readonly Years[] = [0.25, 2, 5, 10, 30];
const LEAST_LISTED = 3;
/** A second shape is named when it explains this share of the move. */
const NOTABLE_SHARE = 0.2;

/** The words for a rise and a fall of each factor. The slope's loading falls with the tenor. */
const FACTORS = [
  { shape: "level", rise: "rates rose", fall: "rates fell" },
  { shape: "slope", rise: "flatter", fall: "steeper" },
  { shape: "curvature", rise: "the middle rose against the ends", fall: "the middle fell against the ends" },
] as const;

const dot = (a: readonly number[], b: readonly number[]) => a.reduce((sum, x, i) => sum + x * b[i]!, 0);

/** The move's sum of squares, split over the Nelson-Siegel loadings made orthogonal in turn. Largest first. */
function decompose(changes: readonly TenorMove[]): Component[] {
  const move = changes.map(({ change }) => change);
  const rows = changes.map(({ tenor }) => loadings(tenor, [DECAY]));
  const axes: number[][] = [];
  const parts = FACTORS.slice(0, changes.length).map(({ shape, rise, fall }, k) => {
    let axis = rows.map((row) => row[k]!);
    for (const earlier of axes) {
      const overlap = dot(axis, earlier) / dot(earlier, earlier);
      axis = axis.map((x, i) => x - overlap * earlier[i]!);
    }
    axes.push(axis);
    const along = dot(move, axis);
    // Where nothing moved, this is 0 / 0.
    const share = along ** 2 / (dot(axis, axis) * dot(move, move)) || 0;
    return { shape, words: along > 0 ? rise : fall, share };
  });
  const explained = parts.reduce((sum, part) => sum + part.share, 0);
  const rest: Component = { shape: "local", words: "single tenors", share: 1 - explained };
  return [...parts, rest].sort((a, b) => b.share - a.share);
}

export function largestFirst(changes: readonly TenorMove[]): TenorMove[] {
  return changes.toSorted((a, b) => Math.abs(b.change) - Math.abs(a.change));
}

/** The benchmark tenors, the featured ones, and the one that moved most. */
function movesToList(changes: readonly TenorMove[], featured: readonly Years[]): TenorMove[] {
  const bySize = largestFirst(changes);
  const wanted = [...BENCHMARKS, ...featured];
  const chosen = new Set(bySize.filter(({ tenor }, rank) => rank === 0 || wanted.includes(tenor)));
  for (const move of bySize) {
    if (chosen.size < LEAST_LISTED) chosen.add(move);
  }
  return changes.filter((move) => chosen.has(move));
}

const signed = (change: number) => `${change >= 0.5 ? "+" : ""}${Math.round(change)}`;

/** Adding 0 turns -0 into 0. */
const toHundredths = (change: number) => Math.round(100 * change) / 100 + 0;

/** The text lists the `featured` tenors beside the usual ones. */
export function describeMove(
  { changes, since }: Move,
  featured: readonly Years[] = [],
): { text: string; details: Details } {
  const components = decompose(changes);
  const main = firstOf(components);
  const second = components[1];
  const tenors = movesToList(changes, featured).map(({ tenor, change }) => `${tenorLabel(tenor)} ${signed(change)}`);
  const also = second && second.share >= NOTABLE_SHARE ? `, partly ${second.shape} (${second.words})` : "";
  return {
    text: `${tenors.join(", ")} bp since ${since}: mostly ${main.shape} (${main.words})${also}.`,
    details: {
      moves: changes.map(({ tenor, change }) => ({ tenor, change: toHundredths(change) })),
      shape: main.shape,
    },
  };
}
