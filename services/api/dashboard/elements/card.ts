// Cards, and the tables and charts in them. Those reach the page only with a button that downloads their numbers.
import type { CsvCell } from "../../../../shared/util/csv.ts";
import { box, type Child, h, pageElement } from "./dom.ts";
import { saveCsv } from "./download.ts";

/** A table or a chart. */
export interface Exhibit {
  readonly element: HTMLElement;
  /** Unrounded, with the header first. */
  rows(): CsvCell[][];
}

function csvButton(title: string, exhibit: Exhibit) {
  const onclick = () => saveCsv(`${pageElement("h1").textContent} ${title}`, exhibit.rows());
  const ariaLabel = `CSV of ${title}`;
  return h("button", { type: "button", className: "csv", id: ariaLabel, ariaLabel, onclick }, "CSV");
}

function titled(level: "h2" | "h3", title: string, exhibit: Exhibit, beside?: Child): Child {
  return [box("title", h(level, {}, title), beside, csvButton(title, exhibit)), exhibit.element];
}

export const card = (title: Child, ...children: Child[]) =>
  h("section", { className: "card" }, box("title", h("h2", {}, title)), children);

/** A title may come with controls or badges, which stand beside it. */
type Title = string | readonly [text: string, beside: Child];

export function exhibitCard(title: Title, exhibit: Exhibit, ...after: Child[]) {
  const [text, beside] = typeof title === "string" ? [title] : title;
  return h("section", { className: "card" }, titled("h2", text, exhibit, beside), after);
}

/** Inside a card, under a smaller heading. */
export const subExhibit = (title: string, exhibit: Exhibit): Child => titled("h3", title, exhibit);

/** Makes a card span the page. */
export function wide(element: HTMLElement): HTMLElement {
  element.classList.add("wide");
  return element;
}
