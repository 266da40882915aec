import { readCurves } from "../../shared/loaders/read.ts";
import { toPanel } from "../../shared/rates/curves/curve.ts";
import { tenorLabel } from "../../shared/rates/curves/tenor.ts";
import { bytes } from "./curves.ts";

export const sourceOf = (content: string | Uint8Array) => ({
  name: "f",
  bytes: typeof content === "string" ? bytes(content) : content,
});

/** Reads one file with this content. */
export const readContent = (content: string | Uint8Array, options = {}, pinned?: any) =>
  readCurves([sourceOf(content)], options, pinned);

export async function panelIn(content: string | Uint8Array, options = {}) {
  const { curves } = await readContent(content, options);
  return toPanel(curves);
}

/** Each day as a line such as "2024-01-02 3M=5.2 10Y=4.1". */
export async function quotesIn(content: string, options = {}): Promise<string[]> {
  const { curves } = await readContent(content, options);
  return curves.map(({ date, tenors, rates }) =>
    [date, ...tenors.map((tenor, i) => `${tenorLabel(tenor)}=${rates[i]}`)].join(" "),
  );
}
