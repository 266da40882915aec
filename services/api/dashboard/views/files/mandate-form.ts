// What a book may trade, within which bounds, and when it raises an alert.
import type { BookDefinition } from "../../../../../shared/messages/book-messages.ts";
import { InputError } from "../../../../../shared/util/errors.ts";
import { labelled, menu, type Option } from "../../elements/controls.ts";
import { box, disclosure, h, quiet } from "../../elements/dom.ts";
import { type FormPart, mandateFields } from "./mandate-fields.ts";

type Instruments = NonNullable<BookDefinition["instruments"]>;

const SWAPS = ["2Y", "5Y", "10Y", "15Y", "20Y", "30Y", "40Y", "50Y"].map((tenor) => [`swap:${tenor}`, tenor] as const);
const FUTURES = Object.entries({ ZT: "2Y", ZF: "5Y", ZN: "10Y", TN: "Ultra 10Y", ZB: "Bond", UB: "Ultra Bond" }).map(
  ([code, name]) => [`future:${code}`, `${name} (${code})`] as const,
);
const HOLDINGS = [["holdings", "Buy and sell what is held"]] as const;
const GROUPS = { Swaps: SWAPS, "US Treasury futures": FUTURES, Bonds: HOLDINGS };
const REBALANCING: readonly Option[] = [
  ["daily", "at any close"],
  ["weekly", "once a week"],
  ["monthly", "once a month"],
];

export function checkbox(label: string, isChecked: boolean, name = label) {
  const field = h("input", { type: "checkbox", checked: isChecked, id: `check ${name}`, ariaLabel: name });
  return { field, element: h("label", { className: "check" }, field, label) };
}

function instrumentsPart(chosen: Instruments): FormPart {
  const boxes = new Map<string, HTMLInputElement>();
  const groups = Object.entries(GROUPS).map(([title, options]) => {
    const elements = options.map(([instrument, label]) => {
      const name = instrument.startsWith("swap:") ? `${label} swap` : label;
      const { field, element } = checkbox(label, chosen.includes(instrument), name);
      boxes.set(instrument, field);
      return element;
    });
    return h("fieldset", {}, h("legend", {}, title), elements);
  });
  // A program may have given instruments that have no box here.
  const others = chosen.filter((instrument) => typeof instrument !== "string" || !boxes.has(instrument));

  return {
    element: [
      quiet("Tick what the book may trade. With nothing ticked, it is valued each day, and no trade is proposed."),
      groups,
      others.length > 0 && quiet(`It also keeps ${others.length} instruments that are not listed here.`),
    ],
    applyTo(definition) {
      const ticked = [...boxes].filter(([, field]) => field.checked).map(([instrument]) => instrument);
      // Those that stay keep their places, so that an unchanged form saves an unchanged book.
      const kept = chosen.filter((instrument) => others.includes(instrument) || ticked.includes(String(instrument)));
      return { ...definition, instruments: [...kept, ...ticked.filter((instrument) => !chosen.includes(instrument))] };
    },
  };
}

function tradingPart({ rebalance = "daily", fills = "required" }: BookDefinition): FormPart {
  const options = typeof rebalance === "string" ? REBALANCING : [["", "when it has drifted"] as const, ...REBALANCING];
  const when = menu("Propose trades", options, typeof rebalance === "string" ? rebalance : "");
  const awaitsFills = checkbox("A trade counts only once its fill is recorded", fills === "required");
  return {
    element: box("bar", labelled("Propose trades", when), awaitsFills.element),
    applyTo: (definition) => ({
      ...definition,
      rebalance: (when.value || rebalance) as BookDefinition["rebalance"],
      fills: awaitsFills.field.checked ? "required" : "assumed",
    }),
  };
}

export function mandateForm(definition: BookDefinition): FormPart {
  const instruments = instrumentsPart(definition.instruments ?? []);
  const trading = tradingPart(definition);
  const { main, further, limits } = mandateFields(definition);
  const parts = [instruments, main, further, trading, limits];
  return {
    element: [
      instruments.element,
      main.element,
      trading.element,
      disclosure("More limits", further.element),
      h("h3", {}, "Raise an alert when"),
      limits.element,
    ],
    applyTo(start) {
      const changed = parts.reduce((settings, part) => part.applyTo(settings), start);
      const { minHedgeRatio = -Infinity, maxHedgeRatio = Infinity } = changed.limits ?? {};
      if (minHedgeRatio >= maxHedgeRatio)
        throw new InputError("Those limits on the hedge ratio would always raise an alert. Make the lower one lower.");
      return changed;
    },
  };
}
