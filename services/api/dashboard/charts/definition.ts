// What a view says to get a chart.
import type uPlot from "uplot";

/** The colours that the style sheets define. */
export type Tone =
  "blue" | "orange" | "green" | "red" | "purple" | "teal" | "grey" | "text" | "quiet" | "line" | "card";
export type Values = readonly (number | null)[];

export interface Line {
  readonly label: string;
  readonly values: Values;
  readonly tone: Tone;
  /** Of bars. Default: `tone`. */
  readonly toneAboveZero?: Tone;
  /** A `hidden` line appears when its legend entry is clicked. A `readout` is never drawn, and is in the legend. */
  readonly style?: "dashed" | "dotted" | "dots" | "rings" | "marked" | "bars" | "hidden" | "readout" | undefined;
  /** It marks points of another line, so neither the legend nor the CSV gives its values. */
  readonly isMark?: boolean;
  readonly isUnlisted?: boolean;
}

export interface Band {
  readonly label: string;
  readonly lower: Values;
  readonly upper: Values;
  readonly tone: Tone;
}

/** Dates, tenors on a square-root scale, a count of days, or names at equal distances. */
export type XAxis =
  | { readonly kind: "date"; readonly values: readonly string[] }
  | { readonly kind: "tenor" | "count"; readonly values: readonly number[] }
  | { readonly kind: "name"; readonly values: readonly string[] };

export interface Chart {
  readonly x: XAxis;
  readonly unit: string;
  readonly lines: readonly Line[];
  readonly bands?: readonly Band[];
  readonly height?: number;
  /** Of the values in the legend. */
  readonly digits?: number;
  readonly logarithmic?: boolean;
  readonly hasLegend?: boolean;
  /** Dragging over dates asks for them. */
  readonly onZoom?: (from: string, to: string) => void;
  /** Paints on the canvas after the lines. */
  readonly draw?: (plot: uPlot) => void;
  /** Names from the bottom up, in place of a scale of values. */
  readonly rows?: readonly string[];
}

export const colour = (tone: Tone) => getComputedStyle(document.documentElement).getPropertyValue(`--${tone}`).trim();

export const overDates = (dates: readonly string[]): XAxis => ({ kind: "date", values: dates });
