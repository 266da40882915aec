// Elements from text. Nothing here parses HTML, so users' names stay text.

/** False, null and undefined add nothing, so a child may be written as `condition && element`. */
export type Child = Node | string | number | false | null | undefined | readonly Child[];

const TOAST_MS = 6000;

function nodesOf(child: Child): (Node | string)[] {
  if (child === false || child === null || child === undefined) return [];
  if (Array.isArray(child)) return child.flatMap(nodesOf);
  return [child instanceof Node ? child : String(child)];
}

/** Replaces what the element holds. */
export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...nodesOf(children));
}

/** Makes an element, as hyperscript's function of this name does. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[NoInfer<Tag>]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, children);
  return element;
}

/** An element of index.html. */
export function pageElement(selector: string): HTMLElement {
  const element = document.querySelector<HTMLElement>(selector);
  if (!element) throw new Error(`The page has no ${selector}.`);
  return element;
}

export const box = (className: string, ...children: Child[]) => h("div", { className }, children);

const section = (className: string, title: Child, children: Child) =>
  h("section", { className }, h("h2", {}, title), children);
export const card = (title: Child, ...children: Child[]) => section("card", title, children);
export const wideCard = (title: Child, ...children: Child[]) => section("card wide", title, children);

/** A paragraph in grey. */
export const quiet = (...children: Child[]) => h("p", { className: "quiet" }, children);
export const notice = (text: string) => h("p", { className: "notice" }, text);

export function badge(text: string, tone: "good" | "warn" | "bad" | "plain") {
  return h("span", { className: `badge ${tone}` }, text);
}

/** A value under its label. */
export function figure(label: string, value: Child) {
  return h("div", {}, h("span", { className: "quiet" }, label), h("b", {}, value));
}

export interface Column {
  readonly heading: string;
  readonly className: string;
}

/** Set to the left. */
export const textColumn = (heading: string): Column => ({ heading, className: "text" });
/** Set to the left, and wrapped. */
export const proseColumn = (heading: string): Column => ({ heading, className: "prose" });

/** A column that is given by its heading alone holds numbers, and is set to the right. */
export function table(given: readonly (string | Column)[], rows: readonly (readonly Child[])[]): HTMLElement {
  const columns = given.map((column) => (typeof column === "string" ? { heading: column, className: "" } : column));
  const headings = columns.map(({ heading, className }) => h("th", { scope: "col", className }, heading));
  const cellsOf = (row: readonly Child[]) => columns.map(({ className }, i) => h("td", { className }, row[i]));
  const bodyRows = rows.map((row) => h("tr", {}, cellsOf(row)));

  const head = h("thead", {}, h("tr", {}, headings));
  return h("div", { className: "scroll", tabIndex: 0 }, h("table", {}, head, h("tbody", {}, bodyRows)));
}

/** A value that is its own label, or a value and its label. */
export type Option = string | readonly [value: string, label: string];

export function select(label: string, options: readonly Option[], chosen: string, onChange: (value: string) => void) {
  const items = options.map((option) => {
    const [value, text] = typeof option === "string" ? [option, option] : option;
    return h("option", { value, selected: value === chosen }, text);
  });
  const menu = h("select", { id: `choose ${label}`, ariaLabel: label }, items);
  menu.onchange = () => onChange(menu.value);
  return h("label", {}, label, menu);
}

let toastTimer: number | undefined;

export function toast(text: string): void {
  const element = pageElement("#toast");
  element.textContent = text;
  window.clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => element.replaceChildren(), TOAST_MS);
}

/** A button that calls the API, and says how that went. Its id keeps the focus on it when the view is drawn again. */
export function actionButton(label: string, key: string, doneText: string, call: () => Promise<unknown>) {
  async function onclick() {
    try {
      await call();
      toast(doneText);
    } catch (error) {
      toast((error as Error).message);
    }
  }
  return h("button", { type: "button", id: `${label} ${key}`, onclick }, label);
}
