import { readCurves } from "../../shared/loaders/read.ts";
import { toPanel } from "../../shared/rates/curves/curve.ts";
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
