// The ways to read a curve, and what the API is asked for each.
import type { Query, Summary } from "../../client.ts";
import { buttonGroup, select } from "../../elements/controls.ts";
import { type CurveContext, firstAvailable } from "../../view.ts";
import { quoteName } from "../../words/curve.ts";

const KINDS = { quoted: "As quoted", zero: "Zero", par: "Par", forward: "Forward", discount: "Discount" };
type Kind = keyof typeof KINDS;

const FORWARD_PERIODS = new Map([
  ["0", 0],
  ["3M", 0.25],
  ["6M", 0.5],
  ["1Y", 1],
  ["5Y", 5],
]);
const SHAPES = [
  ["", "as books are valued"],
  ["smooth", "smoothed"],
] as const;
const COMPOUNDINGS = ["continuous", "annual", "semiannual"];

export interface Reading {
  /** What one value is called. */
  readonly name: string;
  readonly isDiscount: boolean;
  /** In years: how far past its tenor a value reaches. */
  readonly reach: number;
  readonly query: Query;
}

function asQuoted(summary: Summary): Reading {
  const { quotedAs } = summary;
  const reading = { name: quoteName(summary), isDiscount: false, reach: 0 };
  if (quotedAs?.quote === "zero") return { ...reading, query: { kind: "zero", compounding: quotedAs.compounding } };
  return { ...reading, query: { kind: "par" } };
}

export function kindChoice({ summary, settings, changeSettings }: CurveContext) {
  // Discount factors as quoted are the kind `discount`, and par quotes the kind `par`.
  const quote = summary.quotedAs?.quote;
  const repeated = quote === "discount" ? "quoted" : quote !== "zero" && "par";
  const kinds = (Object.keys(KINDS) as Kind[]).filter((kind) => kind !== repeated);
  const kind = firstAvailable(kinds, settings.get("kind"), "quoted") ?? "discount";
  const period = firstAvailable([...FORWARD_PERIODS.keys()], settings.get("period")) ?? "3M";
  const compounding = firstAvailable(COMPOUNDINGS, settings.get("compounding")) ?? "continuous";

  const isSmooth = kind === "forward" && settings.get("shape") === "smooth";

  /** Each curve that is shown as quoted keeps its own convention. */
  function readingOf(curve: Summary): Reading {
    const plain = { isDiscount: false, reach: 0, query: { kind, compounding } };
    switch (kind) {
      case "quoted":
        return asQuoted(curve);
      case "zero":
        return { ...plain, name: "zero rate" };
      case "par":
        return { ...plain, name: "par yield" };
      case "discount":
        return { ...plain, name: "discount factor", isDiscount: true };
      case "forward": {
        const reach = FORWARD_PERIODS.get(period) ?? 0;
        const name = reach > 0 ? `${period} forward rate` : "instantaneous forward rate";
        const shape = { forwardPeriod: reach > 0 ? period : null, interpolation: isSmooth ? "monotone-convex" : null };
        return { ...plain, name, reach, query: { ...plain.query, ...shape } };
      }
    }
  }

  const periods = [...FORWARD_PERIODS.keys()].map((name) => [name, name === "0" ? "an instant" : name] as const);
  const isCompounded = kind === "zero" || kind === "forward";
  const controls = [
    kind === "forward" && select("Loan of", periods, period, (chosen) => changeSettings({ period: chosen })),
    kind === "forward" &&
      select("Between quotes", SHAPES, isSmooth ? "smooth" : "", (chosen) => changeSettings({ shape: chosen || null })),
    isCompounded &&
      select("Compounding", COMPOUNDINGS, compounding, (chosen) => changeSettings({ compounding: chosen })),
    buttonGroup(
      "Kind",
      kinds.map((name) => [name, KINDS[name]] as const),
      kind,
      (chosen) => changeSettings({ kind: chosen }),
    ),
  ];
  return { readingOf, controls, compounding };
}
