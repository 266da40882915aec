// The typed fields of a mandate. Each stands for one setting of a book, which an empty field leaves out.
import type { BookDefinition } from "../../../../../shared/messages/book-messages.ts";
import { InputError } from "../../../../../shared/util/errors.ts";
import { input } from "../../elements/controls.ts";
import { box, type Child, h } from "../../elements/dom.ts";
import { typedNumber } from "../../typed-number.ts";

/** Some fields, and how they change a book's settings. What they do not show stays as it is. */
export interface FormPart {
  readonly element: Child;
  /** Throws an InputError that names a field which cannot be read. */
  applyTo(definition: BookDefinition): BookDefinition;
}

type Settings = Readonly<Record<string, unknown>>;
type Bounds = Readonly<Record<string, { readonly min?: number | undefined; readonly max?: number | undefined }>>;

interface Notation {
  show(value: never): string;
  read(label: string, text: string): unknown;
}

interface Field {
  readonly label: string;
  readonly hint: string;
  readonly group?: "mandate" | "limits";
  readonly key: string;
  readonly notation: Notation;
}

const LARGEST_SLIP = 0.02;

const plain = (value: number) => value.toLocaleString("en-US", { maximumFractionDigits: 10 });
const items = (text: string) =>
  text
    .split(";")
    .map((item) => item.trim())
    .filter(Boolean);

const NUMBER: Notation = { show: plain, read: typedNumber };
const PERCENT: Notation = {
  show: (share: number) => plain(100 * share),
  read: (label, text) => (typedNumber(label, text.replace(/%\s*$/, "")) ?? 0) / 100,
};
/** The configuration writes 80% as 0.8, which here would unwind the hedge. */
const HEDGE_RATIO: Notation = {
  show: PERCENT.show,
  read(label, text) {
    const share = PERCENT.read(label, text) as number;
    if (share > 0 && share <= LARGEST_SLIP) throw new InputError(`${label}: this is in percent, so write 80 for 80%.`);
    return share;
  },
};
const CASH: Notation = {
  show: (cash: number | string) => (typeof cash === "string" ? cash : plain(cash)),
  read: (label, text) => (text.toLowerCase() === "holdings" ? "holdings" : typedNumber(label, text)),
};
const NAMES: Notation = { show: (names: readonly string[]) => names.join("; "), read: (_, text) => items(text) };
const BOUNDS: Notation = {
  show: (bounds: Bounds) =>
    Object.entries(bounds)
      .map(
        ([name, { min, max }]) =>
          `${name} = ${min === undefined ? "" : plain(min)}..${max === undefined ? "" : plain(max)}`,
      )
      .join("; "),
  read(label, text) {
    const entries = items(text).map((item) => {
      const [, name, min = "", max = ""] = /^(.+)=(.*?)\.\.(.*)$/.exec(item) ?? [];
      if (!name) throw new InputError(`${label}: write "${item}" like swap:30Y = 0..150m.`);
      return [name.trim(), { min: typedNumber(label, min), max: typedNumber(label, max) }];
    });
    return Object.fromEntries(entries);
  },
};

const MAIN: readonly Field[] = [
  {
    label: "Hedge ratio, %",
    hint: "The share of the liabilities' DV01 to offset. Blank: hedge while the benefit exceeds the cost.",
    group: "mandate",
    key: "hedgeRatio",
    notation: HEDGE_RATIO,
  },
  {
    label: "Tolerance, ± %",
    hint: "Around that ratio. Blank: 2.",
    group: "mandate",
    key: "hedgeRatioBand",
    notation: PERCENT,
  },
  {
    label: "Smallest trade",
    hint: "Its face or notional, such as 500k.",
    group: "mandate",
    key: "leastTicket",
    notation: NUMBER,
  },
  { label: "Cost of trading, bp", hint: "The distance from mid, in yield.", key: "costYieldBp", notation: NUMBER },
];
const FURTHER: readonly Field[] = [
  { label: "Lot size", hint: "Each trade is a multiple of it.", group: "mandate", key: "lot", notation: NUMBER },
  {
    label: "Most leverage",
    hint: "All positions, without sign, over the liabilities.",
    key: "maxGross",
    notation: NUMBER,
  },
  {
    label: "Cash for bonds",
    hint: "An amount, or the word holdings. Blank: no bound.",
    group: "mandate",
    key: "cash",
    notation: CASH,
  },
  {
    label: "Never trade",
    hint: "Names of holdings, with ; between them.",
    group: "mandate",
    key: "locked",
    notation: NAMES,
  },
  {
    label: "Bounds on positions",
    hint: "As swap:30Y = 0..150m; future:UB = ..50m",
    group: "mandate",
    key: "positions",
    notation: BOUNDS,
  },
];
const LIMITS: readonly Field[] = [
  { label: "Value at risk is above", hint: "An amount.", group: "limits", key: "valueAtRisk", notation: NUMBER },
  { label: "DV01 is above", hint: "The net DV01, without its sign.", group: "limits", key: "dv01", notation: NUMBER },
  { label: "Hedge ratio is below, %", hint: "", group: "limits", key: "minHedgeRatio", notation: HEDGE_RATIO },
  { label: "Hedge ratio is above, %", hint: "", group: "limits", key: "maxHedgeRatio", notation: HEDGE_RATIO },
];

/** The API's messages name a setting by its key, and the form by its label. */
export function withSettingNames(message: string): string {
  let named = message;
  for (const { group, key, label } of [...MAIN, ...FURTHER, ...LIMITS]) {
    // A key that is a plain word is replaced only after its group's name.
    const prefix = /[A-Z]/.test(key) ? `(?:${group}\\.)?` : `${group}\\.`;
    named = named.replace(new RegExp(`\\b${prefix}${key}\\b`, "g"), `“${label}”`);
  }
  return named;
}

function valueIn(definition: Settings, { group, key }: Field): unknown {
  const holder = group ? (definition[group] as Settings | undefined) : definition;
  return holder?.[key];
}

/** A group that is left empty goes, since even an empty mandate changes how a book is hedged. */
function withValue(definition: Settings, { group, key }: Field, value: unknown): Settings {
  if (!group) return { ...definition, [key]: value };
  const members = { ...(definition[group] as Settings | undefined), [key]: value };
  const isEmpty = Object.values(members).every((member) => member === undefined);
  return { ...definition, [group]: isEmpty ? undefined : members };
}

function partOf(start: BookDefinition, fields: readonly Field[]): FormPart {
  const entries = fields.map((field) => {
    const value = valueIn(start, field);
    return { field, control: input(field.label, value === undefined ? "" : field.notation.show(value as never)) };
  });
  const elements = entries.map(({ field, control }) =>
    h("label", {}, h("span", {}, field.label), control, h("small", {}, field.hint)),
  );

  function applyTo(definition: BookDefinition) {
    let changed: Settings = definition;
    for (const { field, control } of entries) {
      if (control.value === control.defaultValue) continue;
      const text = control.value.trim();
      changed = withValue(changed, field, text === "" ? undefined : field.notation.read(field.label, text));
    }
    // The API checks every setting.
    return changed as BookDefinition;
  }
  return { element: box("fields", elements), applyTo };
}

export function mandateFields(definition: BookDefinition) {
  return { main: partOf(definition, MAIN), further: partOf(definition, FURTHER), limits: partOf(definition, LIMITS) };
}
