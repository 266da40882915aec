// Numbers with a colour or a drawing. The sign is always written too, so no meaning rests on colour alone.
import { type MaybeNumber, signed } from "../format.ts";
import { box, h } from "./dom.ts";

function coloured(value: MaybeNumber, digits: number, above: string, below: string) {
  const text = signed(value, digits);
  const className = { "+": above, "-": below }[text.charAt(0)] ?? "";
  return h("span", { className }, text);
}

/** A rise in rates is neither good nor bad, so it has colours of its own. */
export const rateChange = (change: MaybeNumber, digits: number) => coloured(change, digits, "up", "down");

export const gain = (amount: MaybeNumber) => coloured(amount, 0, "good", "bad");

/** A mark on a line, at a share of the way from its left end. */
export function gauge(share: number) {
  const mark = h("i");
  mark.style.left = `${100 * share}%`;
  return h("span", { className: "gauge" }, mark);
}

/** To the right of the middle for a gain, and to the left for a loss. It is at full length at `largest`. */
export function gainBar(amount: number, largest: number) {
  const length = largest > 0 ? (50 * Math.abs(amount)) / largest : 0;
  const bar = h("i", { className: amount < 0 ? "bad" : "good" });
  bar.style.width = `${length}%`;
  bar.style.left = `${amount < 0 ? 50 - length : 50}%`;
  return box("gain-bar", bar);
}
