// What every view is given, and what it gives back.
import type { Directory, Summary } from "./client.ts";
import type { Child } from "./elements/dom.ts";

/** Null removes a setting, and a list repeats its name. */
export type SettingChanges = Readonly<Record<string, string | readonly string[] | null>>;

export interface ViewContext {
  /** Their count, and the first few. It has a `next` where they are too many for a menu. */
  readonly curves: Directory;
  /** The view's own settings, from its address. */
  readonly settings: URLSearchParams;
  /** Changes some settings, and draws the view again. */
  changeSettings(changes: SettingChanges): void;
}

/** For a view of one curve. */
export type CurveContext = ViewContext & { readonly summary: Summary };

export interface ViewContent {
  /** Default: the view's name, and its curve. */
  readonly heading?: string;
  readonly subheading?: Child;
  /** Beside the heading. */
  readonly controls?: Child;
  /** Between the heading and the body. It is left in place while it stays the same element, as a slider must be. */
  readonly persistent?: HTMLElement;
  readonly body: Child;
  /** What the view chose by itself, such as the latest date. A shared address states it, and so shows the same later. */
  readonly implied?: Readonly<Record<string, string>>;
}

export function linkTo(view: string, curve?: string, settings: Record<string, string> = {}): string {
  if (curve === undefined) return `#/${view}`;
  return `#/${view}?${new URLSearchParams({ curve, ...settings })}`;
}

/** The first of the wishes that is among the options. */
export function firstAvailable<Option extends string>(options: readonly Option[], ...wishes: (string | null)[]) {
  return wishes.map((wish) => options.find((option) => option === wish)).find((option) => option !== undefined);
}
